@import dev.binderwatch.report.DeviceCard
@import dev.binderwatch.report.Page
@param DeviceCard.Stored device
@if(!device.rooms().isEmpty())
<h4>Nearest limits</h4>
<table class="wraps">
  @for(Page.Room room : device.rooms())
  <tr><td>${room.title()}</td><td class="figure">${room.figures()}</td><td class="bar"><meter min="0" max="100" low="50" high="80" optimum="0" value="${room.percent()}" aria-label="${room.title()}"></meter></td></tr>
  @endfor
</table>
@endif
@if(!device.picture().links().isEmpty())
<h4>Who holds whose objects</h4>
<svg class="picture" viewBox="0 0 900 ${device.picture().height()}" role="img" aria-label="${String.join(" ", device.pictureText())}">
  @for(Page.Link link : device.picture().links())
  <g class="link ${link.style()}"><path d="${link.path()}" stroke-width="${link.width()}"></path><text x="612" y="${link.y()}" text-anchor="end">${link.count()}</text></g>
  @endfor
  @for(Page.Label label : device.picture().holders())
  <text x="270" y="${label.y()}" text-anchor="end"><title>${label.title()}</title>${label.text()}</text>
  @endfor
  @for(Page.Label label : device.picture().owners())
  <text x="626" y="${label.y()}"><title>${label.title()}</title>${label.text()}</text>
  @endfor
</svg>
<ul class="plain">@for(String sentence : device.pictureText())<li>${sentence}</li>@endfor</ul>
@endif
@if(!device.timeline().isEmpty() || !device.tests().isEmpty())
<h4>Timeline</h4>
<svg class="timeline" height="22" role="img" aria-label="Events from the first poll to the last, which the table below lists">
  <line x1="0" x2="100%" y1="11" y2="11"></line>
  @for(Page.Tests tests : device.tests())
  <rect class="test" x="${tests.fromPercent()}%" width="${tests.widthPercent()}%" y="2" height="18"><title>${tests.name()}</title></rect>
  @endfor
  @for(DeviceCard.Moment moment : device.timeline())
  <circle class="${moment.type()}" cx="${moment.percent()}%" cy="11" r="6"><title>${moment.text()}</title></circle>
  @endfor
</svg>
<table class="wraps">
  @if(device.earlierMoments() > 0)
  <tr><td colspan="3" class="quiet">${device.earlierMoments()} earlier events are left out; the shell's events command lists them.</td></tr>
  @endif
  @for(DeviceCard.Moment moment : device.timeline())
  <tr><td class="when quiet">${moment.offset()}@if(moment.at() != null) · @template.time(at = moment.at(), exact = true)@endif</td><td class="when">${moment.type().replace("_", " ")}</td><td>${moment.text()}</td></tr>
  @endfor
</table>
@endif
@if(!device.tests().isEmpty())
<details class="more">
  <summary>The test classes that ran</summary>
  <table class="wraps">
    @for(Page.Tests tests : device.tests())
    <tr><td class="when quiet">${tests.when()}</td><td><code>${tests.name()}</code></td></tr>
    @endfor
  </table>
</details>
@endif
@if(!device.unmeasured().isEmpty())
<h4>What could not be measured</h4>
<table class="wraps">
  @for(Page.Gap gap : device.unmeasured())
  <tr><td class="when"><code>${gap.source()}</code></td><td>@template.prose(text = gap.problem())</td><td class="quiet">@template.prose(text = gap.fix())</td></tr>
  @endfor
</table>
@endif
