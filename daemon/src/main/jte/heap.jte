@import dev.binderwatch.repeat.HeapGrowth
@import dev.binderwatch.text.Printable
@param HeapGrowth heap
<div class="heap">
  <h4>What grew in the heap of ${Printable.line(heap.process())}</h4>
  @if(heap.stubs().isEmpty() && heap.fields().isEmpty() && heap.orphans().isEmpty() && heap.globalRoots().isEmpty())
  <p>Nothing grew: the last dump has no more Binder objects or JNI global roots than the early one.</p>
  @else
  <table class="wraps">
    @template.heapChanges(what = "Binder objects of", changes = heap.stubs())
    @template.heapChanges(what = "Proxies in", changes = heap.fields())
    @template.heapChanges(what = "Held only by a JNI global root:", changes = heap.orphans())
    @template.heapChanges(what = "JNI global roots of", changes = heap.globalRoots())
  </table>
  @endif
</div>
