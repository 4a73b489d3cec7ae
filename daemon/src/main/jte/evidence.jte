@import dev.binderwatch.report.EvidenceList
@import dev.binderwatch.text.Printable
@import dev.binderwatch.text.Units
@param EvidenceList evidence
@if(!evidence.items().isEmpty() || !evidence.given().isEmpty() || evidence.removed() > 0)
<div class="evidence">
  <h4>Evidence</h4>
  <ul class="plain">
    @for(EvidenceList.Item item : evidence.items())
    <li><code>${Printable.line(item.inside())}</code> <span class="meta">${Printable.line(item.contents())}</span></li>
    @endfor
    @for(String file : evidence.given())
    <li><code>${Printable.line(file)}</code></li>
    @endfor
  </ul>
  @if(evidence.directory() != null)
  <p class="meta">
    @if(!evidence.items().isEmpty())These are in <code class="place">${Printable.line(evidence.directory().resolve("evidence").toString())}</code>, on the host that ran binderwatch. <code>analyze --series</code> reads such a folder.@endif
    @if(evidence.removed() > 0) ${Units.count(evidence.removed(), "folder")} of this leak ${evidence.removed() == 1 ? "is" : "are"} gone: old evidence is removed to stay within <code>evidence_budget</code>.@endif
  </p>
  @endif
</div>
@endif
