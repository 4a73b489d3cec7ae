@import dev.binderwatch.repeat.RoundAnalysis
@import dev.binderwatch.repeat.RoundsResult
@import dev.binderwatch.report.RoundChart
@import dev.binderwatch.report.RoundsReport
@import dev.binderwatch.status.UnreadSource
@import dev.binderwatch.status.Verdict
@import dev.binderwatch.text.Names
@import dev.binderwatch.text.Printable
@param RoundsReport page
@param dev.binderwatch.baseline.Comparison comparison
@param java.util.List<String> unmatched
!{Verdict verdict = page.result().verdict(); String outcome = Names.of(verdict.outcome());}
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>binderwatch repeat: ${outcome}</title>
<style>$unsafe{page.style()}</style>
</head>
<body>
<header class="${outcome}">
  <p class="brand">binderwatch repeat report@if(page.simulated()) · <b>simulated device</b>@endif</p>
  <h1 id="verdict">${outcome}</h1>
  <p class="reason">@template.prose(text = verdict.reason())</p>
  @template.facts(facts = page.facts())
</header>
<main>
  @template.comparison(comparison = comparison, unmatched = unmatched)
  <h2>Findings</h2>
  @for(RoundsReport.Card card : page.cards())
  @template.story(story = card.story(), facts = card.facts(), charts = @`
    <div class="rounds growing">
      @for(RoundChart chart : card.charts())
      @template.roundChart(chart = chart)
      @endfor
    </div>
    @if(!card.survivors().isEmpty())
    <h4>Objects that were left behind, and the round that made each</h4>
    <ul class="chips">
      @for(RoundAnalysis.Survivor survivor : card.survivors())
      <li><code>${Printable.line(survivor.object())}</code> <span class="quiet">round ${survivor.round()}</span></li>
      @endfor
    </ul>
    @endif
  `)
  @else
  <p class="quiet">None.</p>
  @endfor
  <h2>Devices</h2>
  @for(int i = 0; i < page.result().devices().size(); i++)
  !{RoundsResult.Device device = page.result().devices().get(i); Verdict.Device judged = verdict.devices().get(i);}
  <section class="card">
    <h3><span class="badge ${Names.of(judged.outcome())}">${Names.of(judged.outcome())}</span> ${Printable.line(device.serial())} <span class="quiet">@template.prose(text = judged.reason())</span></h3>
    @for(String note : RoundsReport.notes(device, judged))
    <p class="quiet">@template.prose(text = note)</p>
    @endfor
    <div class="rounds">
      @for(RoundAnalysis.Curve curve : device.byRound())
      @template.roundChart(chart = RoundChart.of(curve))
      @endfor
    </div>
    @if(device.heap() != null)
    <h4>What grew in the heap of ${Printable.line(device.heap().process())}</h4>
    <table>
      @template.heapChanges(what = "Proxies in", changes = device.heap().fields())
      @template.heapChanges(what = "Held only by a JNI global root:", changes = device.heap().orphans())
      @template.heapChanges(what = "JNI global roots of", changes = device.heap().globalRoots())
    </table>
    @endif
    @if(!judged.notCovered().isEmpty())
    <h4>What could not be measured</h4>
    <table>
      @for(UnreadSource unread : judged.notCovered())
      <tr><td class="when"><code>${unread.source()}</code></td><td>@template.prose(text = unread.why())</td></tr>
      @endfor
    </table>
    @endif
  </section>
  @else
  <p class="quiet">None was seen.</p>
  @endfor
</main>
</body>
</html>
