@import dev.binderwatch.report.RoundChart
@param RoundChart chart
<figure>
  <figcaption>${chart.title()}</figcaption>
  <svg viewBox="0 0 300 142" role="img" aria-label="${chart.description()}">
    <path class="grid" d="M52 10H290M52 120H290"></path>
    <text x="46" y="14" text-anchor="end">${chart.top()}</text>
    <text x="46" y="124" text-anchor="end">${chart.bottom()}</text>
    <text x="52" y="138">start</text>
    <text x="290" y="138" text-anchor="end">round ${chart.rounds()}</text>
    <polyline points="${chart.line()}"></polyline>
    @for(RoundChart.Dot dot : chart.dots())
    <circle cx="${dot.x()}" cy="${dot.y()}" r="2.5"><title>${dot.label()}</title></circle>
    @endfor
  </svg>
</figure>
