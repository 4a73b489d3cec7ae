@import dev.binderwatch.report.Page
@param Page.Device device
@param int index
<section class="card" id="device-${index}">
  <h3><span class="badge ${device.outcome()}">${device.outcome()}</span> ${device.serial()} <span class="quiet">@template.prose(text = device.reason())</span></h3>
  <p class="meta">${device.description()}</p>
  @if(!device.baselineCharts().isEmpty())
  <h4>This run over its baselines</h4>
  <p class="meta">Each line is a counter's floor: the level that it falls back to once garbage is collected. The green band is where the baselines had it.</p>
  <div class="pairs">
    @for(String chart : device.baselineCharts())<div class="chart" data-chart="${chart}"></div>@endfor
  </div>
  @endif
  @for(Page.Table table : device.tables())
    @template.table(table = table)
  @endfor
  @if(!device.rooms().isEmpty())
  <h4>Nearest limits</h4>
  <table>
    @for(Page.Room room : device.rooms())
    <tr><td>${room.title()}</td><td class="figure">${room.figures()}</td><td class="bar"><meter min="0" max="100" low="50" high="80" optimum="0" value="${room.percent()}"></meter></td></tr>
    @endfor
  </table>
  @endif
  @if(!device.picture().links().isEmpty())
  <h4>Who holds whose objects</h4>
  <svg class="picture" viewBox="0 0 900 ${device.picture().height()}" role="img" aria-label="Holders on the left, owners on the right">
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
  @endif
  @if(!device.timeline().isEmpty() || !device.tests().isEmpty())
  <h4>Timeline</h4>
  <svg class="timeline" height="22" role="img" aria-label="Events from the first poll to the last">
    <line x1="0" x2="100%" y1="11" y2="11"></line>
    @for(Page.Tests tests : device.tests())
    <rect class="test" x="${tests.fromPercent()}%" width="${tests.widthPercent()}%" y="2" height="18"><title>${tests.name()}</title></rect>
    @endfor
    @for(Page.Moment moment : device.timeline())
    <circle class="${moment.type()}" cx="${moment.percent()}%" cy="11" r="6"><title>${moment.text()}</title></circle>
    @endfor
  </svg>
  <table>
    @if(device.earlierMoments() > 0)
    <tr><td colspan="3" class="quiet">${device.earlierMoments()} earlier events are left out; the shell's events command lists them.</td></tr>
    @endif
    @for(Page.Moment moment : device.timeline())
    <tr><td class="when quiet">${moment.when()}</td><td><code>${moment.type()}</code></td><td>${moment.text()}</td></tr>
    @endfor
  </table>
  @endif
  @if(!device.tests().isEmpty())
  <details>
    <summary>The test classes that ran</summary>
    <table>
      @for(Page.Tests tests : device.tests())
      <tr><td class="when quiet">${tests.when()}</td><td><code>${tests.name()}</code></td></tr>
      @endfor
    </table>
  </details>
  @endif
  @if(!device.unmeasured().isEmpty())
  <h4>What could not be measured</h4>
  <table>
    @for(Page.Gap gap : device.unmeasured())
    <tr><td class="when"><code>${gap.source()}</code></td><td>@template.prose(text = gap.problem())</td><td class="quiet">@template.prose(text = gap.fix())</td></tr>
    @endfor
  </table>
  @endif
</section>
