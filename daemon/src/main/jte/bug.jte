@import dev.binderwatch.report.BugCard
@import dev.binderwatch.report.Links
@import dev.binderwatch.text.Printable
@import dev.binderwatch.text.Units
@import dev.binderwatch.view.Bug
@param BugCard card
@param boolean open
@param boolean live
!{Bug bug = card.bug();}
<details class="card fold bug ${card.tone()}" id="${Links.bug(bug.signature())}" data-search="${card.searchText()}" open="${open}">
  <summary>
    <span class="badge ${card.tone()}">${bug.standing()}</span>
    <h3>${Printable.line(bug.title())}</h3>
    <span class="meta end"><code>${bug.signature()}</code>@if(bug.deviceCount() > 1) · ${Units.count(bug.devices().size(), "device")}@endif</span>
    <a class="link-here" href="#${Links.bug(bug.signature())}" aria-label="Link to this bug">#</a>
  </summary>
  @for(String other : bug.signatures().subList(1, bug.signatures().size()))<span id="${Links.bug(other)}"></span>@endfor
  @if(bug.deviceCount() > 1)
  <div class="body">
    <table class="wraps">
      <thead><tr><th>Build</th><th>Devices with it</th><th>Devices without it</th></tr></thead>
      @for(BugCard.BuildRow row : card.builds())
      <tr>
        <td><code>${Printable.line(row.build())}</code></td>
        <td class="${row.with().isEmpty() ? "quiet" : "urgent"}" data-label="With it">${row.with().size()}</td>
        <td data-label="Without it">${row.without().size()}@if(!row.unchecked().isEmpty()) <span class="quiet">· too little was seen of @template.serials(serials = row.unchecked())</span>@endif</td>
      </tr>
      @endfor
    </table>
  </div>
  @endif
  @for(int i = 0; i < card.findings().size(); i++)
    @template.finding(card = card.findings().get(i), titled = false, open = i == 0, live = live)
  @endfor
  @if(bug.known() == null)
  <details class="more accept">
    <summary>Already filed? Keep it from failing the next run</summary>
    <p>Add this to the config, with the bug's link. An entry can also have a budget, <code>max_per_hour</code>, and a last day, <code>until</code>. A crash that follows from a known leak still fails the run.</p>
    <pre>${card.knownEntry()}</pre>
  </details>
  @endif
</details>
