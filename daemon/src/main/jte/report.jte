@import dev.binderwatch.report.Page
@import dev.binderwatch.store.EvidencePaths
@import dev.binderwatch.text.Printable
@param Page page
@param dev.binderwatch.baseline.Comparison comparison
@param java.util.List<String> unmatched
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${page.policy()}">
<title>binderwatch: ${page.outcome()}</title>
<style>$unsafe{page.style()}</style>
</head>
<body data-live="${page.live()}">
<header class="${page.outcome()}">
  <p class="brand">binderwatch report@if(page.live()) · live, so far@endif@if(page.simulated()) · <b>simulated devices</b>@endif</p>
  <h1 id="verdict">${page.outcome()}</h1>
  <p class="reason">@template.prose(text = page.reason())</p>
  @template.facts(facts = page.facts())
</header>
<main>
  @if(page.devices().size() > 1)
  <ul class="chips">
    @for(int i = 0; i < page.devices().size(); i++)
    <li><a href="#device-${i}"><span class="badge ${page.devices().get(i).outcome()}">${page.devices().get(i).outcome()}</span> ${page.devices().get(i).serial()}</a></li>
    @endfor
  </ul>
  @endif
  @template.comparison(comparison = comparison, unmatched = unmatched)
  <h2>Findings</h2>
  @for(Page.Leak leak : page.leaks())
    @template.leak(leak = leak)
  @else
  <p class="quiet">None.</p>
  @endfor
  <h2>Devices</h2>
  @for(int i = 0; i < page.devices().size(); i++)
    @template.device(device = page.devices().get(i), index = i)
  @else
  <p class="quiet">None was seen.</p>
  @endfor
  @for(Page.Aside aside : page.asides())
  <section class="aside">
    <h2>${aside.title()}</h2>
    <p class="quiet">${aside.reason()}</p>
    @for(Page.Leak leak : aside.leaks())
      @template.leak(leak = leak)
    @endfor
  </section>
  @endfor
  !{var folder = page.leaks().stream().flatMap(each -> each.finding().evidence().stream()).flatMap(path -> EvidencePaths.folderOf(path).stream()).findFirst();}
  @if(folder.isPresent())<p class="meta">When this report was written, the evidence was in <code>${Printable.line(folder.get())}</code>.</p>@endif
</main>
<script>$unsafe{page.script()}</script>
</body>
</html>
