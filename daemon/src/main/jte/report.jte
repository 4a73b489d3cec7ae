@import dev.binderwatch.report.Assets
@import dev.binderwatch.report.DeviceCard
@import dev.binderwatch.report.FindingCard
@import dev.binderwatch.report.ReportPage
@import dev.binderwatch.text.Printable
@param ReportPage page
!{boolean live = page.refreshSeconds() != null;}
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${Assets.policy(live)}">
<title>binderwatch: ${page.outcome()}</title>
<style>$unsafe{Assets.STYLE}</style>
</head>
<body data-refresh-seconds="${page.refreshSeconds()}">
<p id="notice" role="alert" hidden></p>
<header class="${page.outcome()}">
  <div class="top">
    <span><b>binderwatch</b> report@if(page.simulated()) · <b>simulated devices</b>@endif</span>
    @if(live)<span id="connection">live</span>@endif
    <nav aria-label="Sections"><a href="#summary">Summary</a>@if(!page.bugs().isEmpty()) <a href="#bugs">Bugs</a>@endif <a href="#devices">Devices</a></nav>
  </div>
  <div class="verdict">
    <h1 id="verdict">${page.outcome()}</h1>
    @if(live)<span class="quiet">so far</span>@endif
    <div class="reason">@for(String reason : page.reasons())<p>@template.prose(text = reason)</p>@endfor</div>
  </div>
  @template.facts(facts = page.facts())
</header>
<main>
  @template.summary(page = page)
  @template.comparison(comparison = page.comparison(), differences = page.withoutCard())
  @if(!page.unmatched().isEmpty())
  <section id="unmatched" class="card padded">
    @for(String line : page.unmatched())<p>${Printable.line(line)}</p>@endfor
  </section>
  @endif
  @if(!page.bugs().isEmpty())
  <section id="bugs">
    <h2>Each bug in detail</h2>
    @for(int i = 0; i < page.bugs().size(); i++)
      @template.bug(card = page.bugs().get(i), open = i == 0 || page.devices().size() == 1, live = live)
    @endfor
  </section>
  @endif
  <section id="devices">
    <h2>Devices</h2>
    <div class="card list">
      @for(DeviceCard device : page.devices())
        @template.device(card = device, open = page.devices().size() == 1)
      @else
      <p class="padded quiet">None was seen.</p>
      @endfor
    </div>
  </section>
  @for(ReportPage.Aside aside : page.asides())
  <section id="${aside.anchor()}" class="aside">
    <h2>${aside.title()}</h2>
    <p class="quiet">${aside.reason()}</p>
    <div class="card list">
      @for(FindingCard finding : aside.findings())
        @template.finding(card = finding, titled = true, open = false, live = live)
      @endfor
    </div>
  </section>
  @endfor
</main>
<script>$unsafe{Assets.SCRIPT}</script>
</body>
</html>
