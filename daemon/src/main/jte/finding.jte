@import dev.binderwatch.finding.CallSite
@import dev.binderwatch.finding.Finding
@import dev.binderwatch.finding.Kind
@import dev.binderwatch.finding.SuspectTests
@import dev.binderwatch.repeat.RoundAnalysis
@import dev.binderwatch.report.BugText
@import dev.binderwatch.report.FindingCard
@import dev.binderwatch.report.Links
@import dev.binderwatch.report.RoundChart
@import dev.binderwatch.text.Names
@import dev.binderwatch.text.Printable
@import dev.binderwatch.text.Units
@param FindingCard card
@param boolean titled
@param boolean open
@param boolean live
<%-- One leak on one device: the cause and what to do, then its figures, its chart and its evidence. --%>
!{Finding finding = card.cause(); SuspectTests tests = card.story().tests().orElse(null); var consequences = card.story().consequences();}
<details class="fold finding" id="${Links.finding(finding)}" open="${open}">
  <summary>
    <span class="serial">${Printable.line(finding.device())}</span>
    <span class="badge ${card.tone()}">${finding.withdrawn() ? "withdrawn" : card.story().isAcceptedAsKnown() ? "known issue" : card.tone()}</span>
    @template.tags(compared = card.compared() == null ? null : card.compared().status(), fix = finding.history().fix(), resolved = finding.state() == Finding.State.RESOLVED && !finding.withdrawn())
    @if(titled)<span>${Printable.line(card.title())}</span>@endif
    <span class="quiet">${card.brief()}</span>
    @if(card.crashes() > 0)<span class="urgent">${BugText.crashes(card.crashes(), null)}</span>@endif
    <span class="meta end">@if(card.build() != null)${Printable.line(BugText.shortName(card.build()))} · @endif<code>${finding.id()}</code></span>
    <a class="link-here" href="#${Links.finding(finding)}" aria-label="Link to this finding">#</a>
  </summary>
  <div class="body">
    <p class="sentence">${Printable.line(finding.summary())}</p>
    @if(!finding.withdrawn())
    <p class="advice"><b>What to do:</b> @template.prose(text = finding.advice())</p>
    @endif
    @if(finding.known() != null)
    <p class="advice"><b>Filed as</b> @template.known(standing = finding.known())</p>
    @endif
    @if(card.compared() != null)
    <p class="advice"><b>Against the baselines:</b> ${card.comparedText()}</p>
    @endif
    @if(tests != null)
    <p class="advice"><b>Which test:</b> ${Printable.line(tests.describe())}@if(tests.repeatCommand() != null) To prove it:@endif</p>
    @if(tests.repeatCommand() != null)<pre>${Printable.line(tests.repeatCommand())}</pre>@endif
    @endif
    @template.facts(facts = card.facts())
    @if(card.plot() != null)
    @template.chart(plot = card.plot())
    <p class="meta">Drag across the chart to zoom. With the keyboard, the arrows read it, + and − zoom, and Esc shows all.</p>
    @endif
    @if(!card.byRound().isEmpty())
    <div class="rounds growing">
      @for(RoundChart chart : card.byRound())
      @template.roundChart(chart = chart)
      @endfor
    </div>
    @endif
    @if(!finding.callSites().isEmpty())
    <h4>Where the calls come from, the likeliest first</h4>
    <table class="wraps">
      <thead><tr><th>Call site</th><th>SDK method</th><th class="figure">Calls</th><th class="figure">Undone</th></tr></thead>
      @for(CallSite site : finding.callSites())
      <tr>
        <td><code>${Printable.line(site.frame())}</code>@if(site.appFrame() != null && !site.appFrame().equals(site.frame()))<br><span class="quiet">called by</span> <code>${Printable.line(site.appFrame())}</code>@endif</td>
        <td><code>${Printable.line(site.sdkMethod())}</code>@if(site.undoMethod() != null)<br><span class="quiet">undone by</span> <code>${Printable.line(site.undoMethod())}</code>@endif</td>
        <td class="figure" data-label="Calls">${Units.number(site.calls())}</td>
        <td class="figure" data-label="Undone">${BugText.undone(site)}</td>
      </tr>
      @endfor
    </table>
    @endif
    @if(!card.survivors().isEmpty())
    <h4>Objects that were left behind, and the round that made each</h4>
    <ul class="chips">
      @for(RoundAnalysis.Survivor survivor : card.survivors())
      <li><code>${Printable.line(survivor.object())}</code> <span class="quiet">round ${survivor.round()}</span></li>
      @endfor
    </ul>
    @endif
    @if(!consequences.isEmpty())
    <details class="more" id="after-${finding.id()}">
      <summary>${Units.count(consequences.size(), "consequence")} of this leak@if(consequences.stream().anyMatch(each -> each.kind() == Kind.CRASH)), <b>including a crash</b>@endif</summary>
      <ul class="plain">
        @for(Finding next : consequences)
        <li id="${Links.finding(next)}"><span class="badge ${Names.of(next.runSeverity())}">${Names.of(next.runSeverity())}</span> <code>${Names.of(next.kind())}</code> ${Printable.line(next.summary())} <a href="#${Links.finding(next)}" title="Link to this consequence"><code>${next.id()}</code></a></li>
        @endfor
      </ul>
    </details>
    @endif
    @template.evidence(evidence = card.evidence())
    <div class="actions">
      @if(live)<a class="button" href="${Links.export(finding)}" download>Download as a bug to file</a>@endif
      <a class="button" href="#${Links.device(finding.device())}">Go to the device</a>
      @if(!live && card.evidence().directory() != null)<span class="meta">To file it: <code class="place">${Printable.line(card.exportCommand())}</code></span>@endif
    </div>
  </div>
</details>
