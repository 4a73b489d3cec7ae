@import dev.binderwatch.repeat.RoundAnalysis
@import dev.binderwatch.report.DeviceCard
@import dev.binderwatch.report.FindingCard
@import dev.binderwatch.report.Links
@import dev.binderwatch.report.Page
@import dev.binderwatch.report.Plot
@import dev.binderwatch.report.RoundChart
@import dev.binderwatch.text.Printable
@param DeviceCard card
@param boolean open
!{String anchor = Links.device(card.judged().serial()); DeviceCard.Stored stored = card.stored();}
<details class="fold device" id="${anchor}" data-search="${card.searchText()}" open="${open}">
  <summary>
    <span class="badge ${card.outcome()}">${card.outcome()}</span>
    <span class="serial">${Printable.line(card.judged().serial())}</span>
    @if(!card.findings().isEmpty())<span>${Printable.line(card.findings().get(0).title())}@if(card.findings().size() > 1) <span class="quiet">and ${card.findings().size() - 1} more</span>@endif</span>@endif
    <span class="meta end">${card.software()}</span>
    <a class="link-here" href="#${anchor}" aria-label="Link to this device">#</a>
  </summary>
  <div class="body">
    <p class="sentence">@template.prose(text = card.judged().reason())</p>
    @if(stored != null)<p class="meta">${stored.description()}</p>@endif
    <ul class="plain">
      @for(FindingCard finding : card.findings())
      <li><a href="#${Links.finding(finding.cause())}">${Printable.line(finding.title())}</a> <span class="quiet">${finding.brief()}</span></li>
      @endfor
    </ul>
    @if(stored != null && !stored.overBaselines().isEmpty())
    <h4>This run over its baselines</h4>
    <p class="meta">Each line is a counter's floor: the level that it falls back to once garbage is collected. The green band is where the baselines had it.</p>
    <div class="pairs">
      @for(Plot plot : stored.overBaselines())@template.chart(plot = plot)@endfor
    </div>
    @endif
    @if(card.rounds() != null)
    <div class="rounds">
      @for(RoundAnalysis.Curve curve : card.rounds().byRound())
      @template.roundChart(chart = RoundChart.of(curve))
      @endfor
    </div>
    @if(card.rounds().heap() != null)@template.heap(heap = card.rounds().heap())@endif
    @endif
    @for(Page.Table table : card.tables())
      @template.table(table = table)
    @endfor
    @if(stored != null)@template.deviceHistory(device = stored)@endif
  </div>
</details>
