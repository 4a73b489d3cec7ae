@import dev.binderwatch.finding.Story
@import dev.binderwatch.report.Page
@param Page.Leak leak
@template.story(story = new Story(leak.finding(), leak.consequences()), facts = leak.facts(), charts = @`
  @if(leak.chart() != null)<div class="chart" data-chart="${leak.chart()}"></div>@endif
`)
