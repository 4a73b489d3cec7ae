@import dev.binderwatch.baseline.Comparison
@import dev.binderwatch.report.Difference
@import dev.binderwatch.text.Names
@import dev.binderwatch.text.Printable
@import dev.binderwatch.text.Units
@param Comparison comparison
@param java.util.List<Difference> differences
@if(comparison != null)
<section id="comparison" class="card padded">
  <h2>Compared with ${Units.count(comparison.baselines().size(), "baseline")}: ${comparison.headline()}</h2>
  <p class="meta">Each leak counts once for each device. Baselines: ${Printable.line(String.join(", ", comparison.baselines()))}</p>
  @if(!comparison.warnings().isEmpty())
  <details class="more" open="${comparison.warnings().size() <= 3}">
    <summary>${Units.count(comparison.warnings().size(), "reason")} why a baseline is a poor match</summary>
    @for(String warning : comparison.warnings())<p class="advice">@template.prose(text = warning)</p>@endfor
  </details>
  @endif
  @for(Difference difference : differences)
  <p class="advice"><span class="badge ${Names.of(difference.status())}">${Names.of(difference.status())}</span> ${Printable.line(difference.text())} <span class="meta">On @template.serials(serials = difference.devices())</span></p>
  @endfor
</section>
@endif
