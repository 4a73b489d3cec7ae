@import dev.binderwatch.text.Printable
@param java.util.Map<String, String> facts
<dl class="facts">
  @for(var fact : facts.entrySet())
  <div><dt>${fact.getKey()}</dt><dd>${Printable.line(fact.getValue())}</dd></div>
  @endfor
</dl>
