@import dev.binderwatch.baseline.Comparison
@import dev.binderwatch.text.Names
@import dev.binderwatch.text.Printable
@import dev.binderwatch.text.Units
@param Comparison comparison
@param java.util.List<String> unmatched
@if(comparison != null)
<h2>Compared with ${Units.count(comparison.baselines().size(), "baseline")}: ${comparison.headline()}</h2>
<section class="card" id="comparison">
  <p class="meta">Baselines: ${Printable.line(String.join(", ", comparison.baselines()))}</p>
  @for(String warning : comparison.warnings())
  <p class="advice"><span class="badge warning">note</span> @template.prose(text = warning)</p>
  @endfor
  <table>
    @for(Comparison.Change change : comparison.changes())
    <tr><td class="state"><span class="badge ${Names.of(change.status())}">${Names.of(change.status())}</span></td><td class="when">${Printable.line(change.device())}</td><td>${Printable.line(change.text())}</td></tr>
    @endfor
  </table>
</section>
@endif
@if(!unmatched.isEmpty())
<section class="card">
  @for(String line : unmatched)<p>${Printable.line(line)}</p>@endfor
</section>
@endif
