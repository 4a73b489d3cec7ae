@param java.time.Instant at
@param boolean exact = false
<time datetime="${at.truncatedTo(java.time.temporal.ChronoUnit.SECONDS).toString()}" class="${exact ? "exact" : null}">${dev.binderwatch.report.BugText.time(at)}</time>