@import dev.binderwatch.text.Printable
@import java.time.Instant
@param java.util.Map<String, ?> facts
<dl class="facts">
  @for(var fact : facts.entrySet())
  <div><dt>${fact.getKey()}</dt><dd>@if(fact.getValue() instanceof Instant at)@template.time(at = at, exact = true)@else${Printable.line(String.valueOf(fact.getValue()))}@endif</dd></div>
  @endfor
</dl>
