# What Android prints when Binder objects or JNI references pile up. The tests run every sample through each accepted
# prefix, wrapping and escaping, and through the live log.
#
# id, releases      its name, and the Android releases that print it
# type              an Incident.Type. early_warning, cap_reached, ran_out and killed need no code, only a `finding`
#                   or a `note`
# logged            buffer, level and tag, from which the live log's filter is made; the sample is of the first
# texts             its wordings, in the syntax of Template
# kill_reasons      reasons of a kill, which are read in the system log, the event log and exit-info
# event             the tag of the Watchdog's event, whose whole message is the {reason}
# unless            words shortly before it, or before a mark, that show another cause or another thread
# despite           words there that cancel `unless`
# by_system_server  only system_server prints it
# limit             the count at which it is printed, where the text does not say
# finding, note     what it raises, or else its sentence on the timeline;
#                   both may use {holder}, {culprit}, {count}, {name}, {reason} and {service}
#                   and a note also {listed}, a sentence on the open files or the Bundle that came with the message
# caveat            a sentence on the timeline beside the finding, on what the text leaves open
# means, advice     the finding's advice; advice_when replaces both in the cases that it names
# hint              advice that comes first if one of its words stands in the same crash report
# marks, missing    words that show the message where no text matches, and what the reader is then told
# marks_mean        what the reader is also told then
# marks_unless      as `unless`, for the marks alone

- id: global-overflow
  type: global_overflow
  releases: "4.0 and later; Dalvik 2.3 in its own words"
  logged:
    - {buffer: main, level: F, tag: "*"}
    - {buffer: main, level: W, tag: dalvikvm}
    - {buffer: crash, level: I, tag: DEBUG}
  texts:
    - "global reference table overflow (max={limit}"
    - "JNI ERROR[[ (app bug)]][[:]] global reference table overflow[[ (max={limit}]]"
    - "ReferenceTable overflow (max={limit}){any}JNI global reference table"
    - "Excessive JNI global references ({count}"
    - "Failed adding to JNI global ref table[[ ([[has]]{count}]]"
  means: The thread that crashed only made the last reference; the summary by class shows what leaked.
  advice: >-
    Get the rows under "Summary:" from logcat at the time of the crash, or from the tombstone on Android 10 and later.
  advice_when:
    spread: >-
      No class in the text fills the table. If rows were left out, get the whole summary from logcat or the tombstone.
      If not, take two heap dumps some hours apart and compare their global roots by class.
  marks: ["reference table overflow", "JNI ERROR (app bug): global", "JNI ERROR (app bug): weak", "unique instances)"]
  missing: >-
    the line "JNI ERROR (app bug): ... reference table overflow (max=N)", which says what table overflowed, and the
    first rows under "Summary:"
  sample: |
    JNI ERROR (app bug): global reference table overflow (max=51200)global reference table dump:
      Last 10 entries (of 51200):
        51199: 0x13a40010 com.android.server.am.ServiceRecord
        51198: 0x13a40078 com.android.server.am.ServiceRecord
      Summary:
        48012 of com.android.server.am.ServiceRecord (48012 unique instances)
          402 of java.lang.Class (311 unique instances)

- id: weak-global-overflow
  type: weak_global_overflow
  releases: "4.0 and later"
  logged:
    - {buffer: main, level: F, tag: "*"}
  texts:
    - "weak global reference table overflow (max={limit}"
    - "JNI ERROR[[ (app bug)]][[:]] weak global reference table overflow[[ (max={limit}]]"
    - "Excessive JNI weak global references ({count}"
    - "Failed adding to JNI weak global ref table[[ ([[has]]{count}]]"
  hint: &debugger
    words: ["ObjectRegistry", "JdwpState", "libjdwp.so", "Dbg[[::]][[15]]PostThreadStart"]
    advice: >-
      A debugger was attached, and it takes a weak reference to every thread and object that it is told of. Run the same
      steps without the debugger before you look for a leak.
  means: The thread that crashed only made the last reference; the summary by class shows what leaked.
  advice: >-
    Get the rows under "Summary:" from logcat at the time of the crash, or from the tombstone on Android 10 and later.
  advice_when:
    spread: >-
      A weak reference keeps its slot after its object is collected, and the summary leaves such cleared entries out.
      Look for NewWeakGlobalRef without DeleteWeakGlobalRef; the last entries may be young objects of the same kind.
      From Android 15, linkToDeath without unlinkToDeath can also fill this table.
    class_known: >-
      Native code takes a weak reference to each of these objects and never deletes it. Freeing the objects does not
      help, because a weak reference keeps its slot after its object is collected. Look for NewWeakGlobalRef without
      DeleteWeakGlobalRef. From Android 15, if the class is a death recipient, look for linkToDeath without unlinkToDeath.
  sample: |
    JNI ERROR (app bug): weak global reference table overflow (max=51200)weak global reference table dump:
      Last 10 entries (of 51200):
        51199: 0x12cafdc0 java.lang.Thread
        51198: cleared jweak
      Summary:
        50120 of java.lang.Thread (50120 unique instances)

- id: pinned-overflow
  type: local_overflow
  releases: "up to 4.4, on Dalvik"
  logged:
    - {buffer: main, level: W, tag: dalvikvm}
  texts:
    - "ReferenceTable overflow (max={limit}){any}JNI pinned array"
    - "Failed adding to JNI pinned array ref table"
  note: >-
    {holder} overflowed Dalvik's table of pinned arrays, which is no Binder leak. Its native code calls
    GetByteArrayElements or the like without the matching Release.
  means: Dalvik pins an array for as long as native code has its elements.
  sample: |
    ReferenceTable overflow (max=1024)
    JNI pinned array reference table (0x51f0a2c8) dump:

- id: local-overflow
  type: local_overflow
  releases: "all; the table holds 512 up to 7, and grows from 8"
  logged:
    - {buffer: main, level: F, tag: "*"}
  texts:
    - "local reference table overflow"
    - "ReferenceTable overflow (max={limit}"
    - "Failed adding to JNI local ref table"
  note: "{holder} overflowed a JNI local reference table, which is a native method's bug and no Binder leak."
  means: One native call made too many local references without returning.
  sample: |
    JNI ERROR (app bug): local reference table overflow (max=512)

- id: global-overflow-backtrace
  type: global_overflow
  releases: "5 and later"
  logged:
    - {buffer: crash, level: F, tag: DEBUG}
  texts:
    - "abort{frames}AddGlobalRef"
    - "LogMessage{frames}AddGlobalRef"
    - "SIGABRT{frames}AddGlobalRef"
    # Sentry lists the innermost frame last.
    - "AddGlobalRef{frames}~LogMessage"
    # Android 5 has no frame between these two.
    - "LogMessage{frames}IndirectReferenceTable[[::]][[3]]Add{frames}NewGlobalRef"
  unless: &other-abort ["Abort message:", "abortMessage:", "SIGSEGV", "SIGBUS", "--- --- ---"]
  # Android 9 replaces a long abort message, and crash reporters cut or empty it.
  despite: &cut-abort ["Abort message too long", "Abort message: ''", "(app bug): glo", "(app bug): weak"]
  means: The runtime aborts inside AddGlobalRef when the table is full. The caller only made the last reference.
  advice: >-
    Crash reporters often drop the abort message, which lists the table by class. Get logcat or the tombstone of one
    such crash. If many crashes share the frame below NewGlobalRef, start there.
  marks: ["AddGlobalRef", "AddWeakGlobalRef"]
  # Threads wait in these frames all the time.
  marks_unless: ["prio="]
  missing: the frames above it, where an abort would show a full table, or the abort message
  sample: |
    #00 pc 0001ce4a  /system/lib/libc.so (abort+58)
    #01 pc 00357253  /system/lib/libart.so (art::Runtime::Abort(char const*)+950)
    #02 pc 000071c3  /system/lib/libbase.so (android::base::LogMessage::~LogMessage()+506)
    #03 pc 00236c99  /system/lib/libart.so (art::JavaVMExt::AddGlobalRef(art::Thread*, art::ObjPtr<art::mirror::Object>)+204)

- id: weak-global-overflow-backtrace
  type: weak_global_overflow
  releases: "5 and later"
  logged:
    - {buffer: crash, level: F, tag: DEBUG}
  texts:
    - "abort{frames}AddWeakGlobalRef"
    - "LogMessage{frames}AddWeakGlobalRef"
    - "SIGABRT{frames}AddWeakGlobalRef"
    - "AddWeakGlobalRef{frames}~LogMessage"
  hint: *debugger
  unless: *other-abort
  despite: *cut-abort
  means: The runtime aborts inside AddWeakGlobalRef when the table is full. The caller only made the last reference.
  advice: >-
    Crash reporters often drop the abort message, which lists the table by class. Get logcat or the tombstone of one
    such crash. If many crashes share the frame below NewWeakGlobalRef, start there.
  sample: |
    #05 pc 0031ba8d  /system/lib/libart.so (_ZN3art7Runtime5AbortEPKc+328)
    #06 pc 000b5319  /system/lib/libart.so (_ZN3art10LogMessageD2Ev+1132)
    #07 pc 0023a7cf  /system/lib/libart.so (_ZN3art9JavaVMExt16AddWeakGlobalRefEPNS_6ThreadEPNS_6mirror6ObjectE+46)

- id: proxy-map-full
  type: proxy_map_failure
  releases: "9 to 14 on debuggable builds; all builds from 15"
  logged:
    - {buffer: crash, level: E, tag: AndroidRuntime}
  texts:
    - "ProxyMap has too many entries[[: {count}[[ (total), {n}[[,{n}]] (uncleared), {after_gc} (uncleared after GC)]]]]"
  means: The process keeps too many BinderProxy objects alive.
  advice: >-
    Look for the collection that keeps the objects it is sent or gets back from calls, and drop each when its owner
    unregisters or dies. The "BinderProxy descriptor histogram" that logcat has just before the crash names their
    interfaces.
  advice_when:
    sender_known: >-
      The top uid sent the objects, and the top interface says which registration was never undone. Pair each
      registration with its removal there, and let the holder drop the entries of clients that die.
    garbage: >-
      Nothing keeps these proxies: they arrive faster than the collector frees them, and the limit counts garbage too.
      Stop making a new Binder for each call or item. Reuse one, or pass plain data in batches.
  marks: ["BinderProxyMapSizeException", "BinderProxy$ProxyMap.set", "(uncleared after GC)"]
  missing: the exception's own line, "Binder ProxyMap has too many entries"
  sample: |
    FATAL EXCEPTION: Binder:2020_3
    Process: com.demo.relay, PID: 1500
    java.lang.AssertionError: Binder ProxyMap has too many entries: 20440 (total), 20272 (uncleared), 20176 (uncleared after GC). BinderProxy leak?
    	at android.os.BinderProxy$ProxyMap.set(BinderProxy.java:230)
    	at android.os.BinderProxy.getInstance(BinderProxy.java:432)
    	at android.os.Parcel.readStrongBinder(Parcel.java:2483)
    	at com.demo.relay.IRelay$Stub.onTransact(IRelay.java:88)

- id: proxy-map-full-user-build
  type: proxy_map_failure
  releases: "15 and later, in apps on user builds"
  logged:
    - {buffer: crash, level: E, tag: AndroidRuntime}
  texts: ["cannot set freezer state{frames}ProxyMap"]
  means: >-
    The SecurityException hides the cause: the ProxyMap was full, and Android failed while it tried to list the proxies.
  advice: >-
    Look for the collection that keeps the Binders which the app is sent or gets back from calls. The frames below
    BinderProxy.getInstance show where the last one came in.
  marks: ["cannot set freezer state"]
  missing: the stack under the SecurityException, where a BinderProxy$ProxyMap frame would show a full ProxyMap
  sample: |
    Process: com.demo.player, PID: 1500
    java.lang.SecurityException: Caller uid 10231 cannot set freezer state
    	at android.app.IActivityManager$Stub$Proxy.enableAppFreezer(IActivityManager.java:10400)
    	at android.os.BinderProxy$ProxyMap.getSortedInterfaceCounts(BinderProxy.java:275)
    	at android.os.BinderProxy$ProxyMap.set(BinderProxy.java:239)

- id: proxy-map-growth
  type: proxy_map_growth
  releases: "9 and later"
  logged:
    - {buffer: main, level: V, tag: Binder}
  texts: ["BinderProxy map growth! bucket size = {n} total = {count}"]
  means: The ProxyMap's size, garbage included. It is harmless alone, and gives the count of a crash that follows.
  sample: |
    BinderProxy map growth! bucket size = 130 total = 26410

- id: proxy-histogram
  type: proxy_histogram
  releases: "9 and later"
  logged:
    - {buffer: main, level: V, tag: Binder}
    - {buffer: main, level: V, tag: BinderProxy}
  texts: ["BinderProxy descriptor histogram", "Per Uid Binder Proxy Counts"]
  note: >-
    {holder} listed its proxies, as Android does at a kill or a ProxyMap crash. Missing: the line beside
    the list, "Uid N sent too many Binders" or "Binder ProxyMap has too many entries".
  means: The proxies of a process by interface and by sender, printed beside a kill or a ProxyMap crash.
  marks: ["BinderProxy descriptor histogram"]
  missing: 'the rows under it, such as "#1: NAME x5810"'
  sample: |
    BinderProxy descriptor histogram (top 10):
     #1: com.demo.IStatusCallback x20100
     #2:  x630
     #3: <proxy to dead node> x52
    Per Uid Binder Proxy Counts:
    UID : 1000  count = 640
    UID : 10231  count = 20142

- id: uid-over-limit
  type: too_many_binders
  releases: "9 and later"
  logged:
    - {buffer: system, level: E, tag: ActivityManager}
  texts: ["Uid {uid}[[ [{name}] ]][[ [{note}[[:{n}]] ] ]][[ ({word})]] sent too many Binders[[ to uid 1000]]"]
  by_system_server: true
  means: &kill-means >-
    system_server holds a proxy for each listener, callback or token that an app sends it, and kills the app at 6,000.
  advice: &kill-advice >-
    Look for a registration that is repeated and never undone, or for a burst of calls that each send a new Binder, as
    MediaScannerConnection.scanFile does. The "BinderProxy descriptor histogram" in logcat names the interface.
  advice_when: &kill-cases
    interface_known: >-
      The interface says what was sent. Find where the app makes such an object for each call, and either reuse one or
      unregister each. At 6,000 proxies from one uid, system_server kills all of its processes.
    exempt: >-
      ActivityManager ends only app processes, and never those of uid 1000, so this sender lives on and its proxies can
      fill the ProxyMap of system_server. `dumpsys activity binder-proxies` names their interfaces.
  marks: ["too many Binders"]
  missing: the uid or process, from "Uid N sent too many Binders to uid 1000" or "Killing PID:NAME/UID"
  marks_mean: >-
    Android kills an app with these words when system_server holds 6,000 of its listeners, callbacks or tokens, nearly
    always because the app registers them again and again and never unregisters them. To find the line that does, install
    a debuggable build, run `binderwatch repeat --calls --manual`, and repeat the steps that led to the crash.
    To name the app, give more of the log.
  sample: |
    Uid 10231 sent too many Binders to uid 1000

- id: uid-killed
  type: too_many_binders
  releases: "9 and later"
  logged:
    - {buffer: system, level: I, tag: ActivityManager}
  texts:
    - "Killing [[{n}:]]{app}/{uid}{note}: Too many Binders[[ sent to SYSTEM]]"
    # People strike out their app's name, or its uid.
    - "Killing {n}:{note}/{uid}{note}: Too many Binders[[ sent to SYSTEM]]"
    - "Killing {n}:{app}[[/{word}]] (adj{note}: Too many Binders[[ sent to SYSTEM]]"
  by_system_server: true
  means: *kill-means
  advice: *kill-advice
  advice_when: *kill-cases
  sample: |
    Killing 8123:com.demo.player/u0a231 (adj 0): Too many Binders sent to SYSTEM

- id: uid-killed-event
  type: too_many_binders
  releases: "9 and later"
  logged:
    - {buffer: events, level: I, tag: am_kill}
  texts:
    - ",{n},{app},{n},Too many Binders sent to SYSTEM"
    # logcat -v descriptive
    - "Process Name={app},OomAdj={n},Reason=Too many Binders sent to SYSTEM"
  by_system_server: true
  means: *kill-means
  advice: *kill-advice
  advice_when: *kill-cases
  sample: |
    [0,8123,com.demo.player,0,Too many Binders sent to SYSTEM,194560]

- id: uid-killed-exit-info
  type: too_many_binders
  releases: "11 and later, in `dumpsys activity exit-info` and ApplicationExitInfo.toString"
  texts:
    - "realUid={uid}{any}process={app} reason={any}Too many Binders sent to SYSTEM"
    - "realUid={uid}{any}process={app} reason={any}EXCESSIVE BINDER OBJECTS[[){any}Too many Binders sent to SYSTEM]]"
    - "process={app} reason={any}Too many Binders sent to SYSTEM"
    - "process={app} reason={any}EXCESSIVE BINDER OBJECTS"
  by_system_server: true
  means: *kill-means
  advice: *kill-advice
  advice_when: *kill-cases
  marks: ["EXCESSIVE BINDER OBJECTS"]
  missing: the record's process
  sample: |
    ApplicationExitInfo #0:
      timestamp=2026-01-01 00:20:30.400 pid=8123 realUid=10231 packageUid=10231 definingUid=10231 user=0
      process=com.demo.player reason=9 (EXCESSIVE RESOURCE USAGE) subreason=29 (EXCESSIVE BINDER OBJECTS) status=0
      importance=100 pss=0.00 rss=190MB description=Too many Binders sent to SYSTEM state=empty trace=null

- id: libbinder-high-watermark
  type: too_many_binders
  releases: "9 and later"
  logged:
    - {buffer: main, level: E, tag: libbinder.BpBinder}
    - {buffer: main, level: W, tag: BpBinder}
  texts: ["Too many binder proxy objects sent to uid {receiver} from uid {uid}[[ ([[over]]{count}]]"]
  # Any process may count its proxies, and several run as uid 1000. The one whose mark is this high is system_server.
  limit: 6000
  means: *kill-means
  advice: *kill-advice
  advice_when:
    <<: *kill-cases
    own_mark: >-
      The process set this mark itself, and nothing happens at it: SystemUI on userdebug builds reports 1,000. It
      matters only if the count keeps rising.
  marks: ["many binder proxy objects"]
  missing: the two uids, from "sent to uid A from uid B"
  sample: |
    Too many binder proxy objects sent to uid 1000 from uid 10231 (6000 proxies held)

- id: systemui-mark
  type: too_many_binders
  releases: "9 and later, on userdebug builds"
  logged:
    - {buffer: system, level: W, tag: SystemUIService}
  texts: ["uid {uid} sent too many Binder proxies to uid {n}"]
  means: SystemUI reports a uid that has sent it 1,000 proxies, and does nothing else.
  advice: It matters only if the count keeps rising.
  sample: |
    uid 1000 sent too many Binder proxies to uid 10140

- id: uid-near-limit
  type: early_warning
  releases: "16 and later"
  logged:
    - {buffer: system, level: W, tag: ActivityManager}
  texts: ["Uid {uid}[[ [{name}] ]][[ [{note}[[:{n}]] ] ]] sent too many ({count}) Binders[[ to uid 1000]]"]
  by_system_server: true
  limit: 6000
  finding:
    kind: near_limit
    severity: critical
    resource: uid_proxies
    says: The proxies that system_server holds from {culprit} are near the per-uid proxy limit
  means: This is Android's last warning before it kills every process of the uid.
  advice: >-
    Run `dumpsys activity binder-proxies` now: its top interface says which listener, callback or token is sent again
    and again.
  sample: |
    Uid 10231 sent too many (5750) Binders to uid 1000

- id: pending-intents-warning
  type: early_warning
  releases: "11 and later"
  logged:
    - {buffer: system, level: E, tag: ActivityManager}
  texts: ["Too many PendingIntent created for uid {uid}[[, recent[[{any}pkg={app}]]]]"]
  by_system_server: true
  finding:
    kind: registry_growth
    severity: warning
    subject: pending_intents
    says: system_server warns that {culprit} has made too many PendingIntents
  means: Android logs this at 2,000 for one uid, and each holds a JNI global reference in system_server.
  advice: &intents-advice >-
    Every new request code, action or data URI makes another PendingIntent. Use a fixed request code with
    FLAG_UPDATE_CURRENT, and cancel those that are done. `dumpsys activity intents` shows which intent repeats.
  marks: ["Too many PendingIntent"]
  missing: the words "created for uid N"
  sample: |
    Too many PendingIntent created for uid 10231, recent 10: [Key{broadcastIntent pkg=com.demo.player intent=act=com.demo.TICK flags=0x4000000 u=0} requestCode=1991]

- id: pending-intents-count
  type: early_warning
  releases: "some vendors' builds"
  logged:
    - {buffer: system, level: W, tag: ActivityManager}
  texts: ["Too many PendingIntent created for uid {uid}->{count}"]
  by_system_server: true
  finding:
    kind: registry_growth
    severity: warning
    subject: pending_intents
    from: 2000
    says: system_server warns that {culprit} has made too many PendingIntents
  note: "system_server counts {count} PendingIntents of {culprit}."
  means: Such builds log this count at every hundred from 300, which healthy apps reach. Stock Android warns at 2,000.
  advice: *intents-advice
  sample: |
    Too many PendingIntent created for uid 10231->300

- id: pending-intents-cap
  type: cap_reached
  releases: "some vendors' builds"
  logged:
    - {buffer: crash, level: E, tag: AndroidRuntime}
    - {buffer: system, level: W, tag: ActivityManager}
  texts:
    - "Too many PendingIntent created for uid {uid}, aborting[[{any}pkg={app}]]"
    - "SecurityException[[:]][[-]] Too many PendingIntent created for uid {uid}[[, aborting[[{any}pkg={app}]]]]"
  finding:
    kind: near_limit
    severity: critical
    resource: pending_intents
    blames_writer: true
    says: system_server refuses further PendingIntents of {culprit}, which has made too many
  means: This build caps the PendingIntents of one uid, and the call that passes the cap throws.
  advice: *intents-advice
  sample: |
    java.lang.SecurityException: Too many PendingIntent created for uid 10231, aborting Key{broadcastIntent pkg=com.demo.player intent=cmp=com.demo.player/.Ring flags=0x4000000 u=0} requestCode=7001

- id: observers-warning
  type: early_warning
  releases: "10 and later"
  logged:
    - {buffer: system, level: E, tag: ContentService}
  texts: ["Observer registered too many times. Leak? cpid={n} cuid={uid}[[ cpkg={app}]]"]
  by_system_server: true
  finding:
    kind: registry_growth
    severity: warning
    subject: content_observers
    says: system_server warns that {culprit} has registered one content observer too many times
  means: Android logs this when one ContentObserver has 1,000 registrations, and sets no cap.
  advice: >-
    Every registerContentObserver adds an entry, even for the same observer and URI. Pair each with
    unregisterContentObserver, and close cursors. `dumpsys content` shows which URI repeats.
  marks: ["Observer registered too many times"]
  missing: the cpid, cuid and cpkg that name the app
  sample: |
    Observer registered too many times. Leak? cpid=8123 cuid=10231 cpkg=com.demo.player url=content://settings/system

- id: receivers-cap
  type: cap_reached
  releases: "9 and later"
  logged:
    - {buffer: crash, level: E, tag: AndroidRuntime}
  texts: ["Too many receivers, total of {limit}[[, registered for pid: {n}[[, callerPackage: {app}]]]]"]
  finding:
    kind: near_limit
    severity: critical
    resource: receivers
    blames_writer: true
    says: system_server refuses further broadcast receivers of {culprit}, which has registered too many
  means: One process may register 1,000 receivers, and the call that passes the cap throws.
  advice: &receivers-advice >-
    The caller in the stack may only be the last. `dumpsys activity broadcasts` shows which filter repeats: pair that
    registerReceiver with unregisterReceiver, or release the player or view that registers it.
  marks: ["Too many receivers"]
  missing: the words "total of N, registered for pid"
  sample: |
    java.lang.IllegalStateException: Too many receivers, total of 1000, registered for pid: 8123, callerPackage: com.demo.player

- id: receivers-cap-vendor
  type: cap_reached
  releases: "Huawei's builds"
  logged:
    - {buffer: crash, level: E, tag: AndroidRuntime}
  texts: ["regist[[er]][[ed]] too many Broadcast Receivers"]
  finding:
    kind: near_limit
    severity: critical
    subject: receivers
    blames_writer: true
    says: Android refuses further broadcast receivers of {culprit}, which has registered too many
  means: This build has its own cap on the receivers of one app, and the call that passes it throws.
  advice: *receivers-advice
  sample: |
    Process: com.demo.player, PID: 1500
    java.lang.AssertionError: Register too many Broadcast Receivers

- id: receivers-count-vendor
  type: cap_reached
  releases: "Huawei's builds"
  logged:
    - {buffer: main, level: E, tag: LoadedApk}
  texts: ["{app} registered {count} Receivers  in {n} Contexts"]
  finding:
    kind: near_limit
    severity: critical
    subject: receivers
    says: "{culprit} has registered more broadcast receivers than this build allows"
  means: This build caps the receivers of one app at about 500, and throws unless the app is on its list of exceptions.
  advice: *receivers-advice
  sample: |
    com.demo.player registered 501 Receivers  in 7 Contexts

- id: bind-refused
  type: bind_refused
  releases: "14 and later"
  logged:
    - {buffer: system, level: W, tag: ActivityManager}
  texts:
    - "bindService exceeded max service connection number per process[[, callerApp:{app}]][[{any}cmp={service}]]"
  by_system_server: true
  finding:
    kind: near_limit
    severity: critical
    resource: connections
    says: system_server refuses further binds of {culprit}, the last to {service}
  means: One process may hold 3,000 service connections; after that bindService returns false.
  advice: &bind-advice >-
    Pair each bindService with unbindService, also when it returns false, and do not bind again in
    onServiceDisconnected: Android reconnects by itself. `dumpsys activity services` shows where the connections are.
  marks: ["exceeded max service connection"]
  missing: the start of the line, and its callerApp
  sample: |
    bindService exceeded max service connection number per process, callerApp:com.demo.player intent:Intent { act=com.demo.IRadio cmp=com.demo.radio/.AdapterService }

- id: bind-requests-cap
  type: cap_reached
  releases: "some vendors' builds"
  logged:
    - {buffer: crash, level: E, tag: AndroidRuntime}
  texts: ["Too many bind requests({limit}+)[[{any}cmp={service}]]"]
  finding:
    kind: near_limit
    severity: critical
    resource: connections
    blames_writer: true
    says: system_server refuses further binds of {culprit} to {service}
  means: This build caps the binds to one service, and the call that passes the cap throws.
  advice: *bind-advice
  marks: ["Too many bind requests"]
  missing: the count and the intent that follow those words
  sample: |
    Process: com.demo.store, PID: 1500
    java.lang.IllegalStateException: Too many bind requests(999+) for service Intent { act=com.demo.pay.BIND pkg=com.demo.pay cmp=com.demo.pay/.PayService }

- id: network-callbacks-cap
  type: cap_reached
  releases: "8 and later"
  logged:
    - {buffer: crash, level: E, tag: AndroidRuntime}
  texts:
    - "ConnectivityManager$TooManyRequestsException"
    - "Too many NetworkRequests filed"
    - "Uid {uid} exceeded its allotted requests limit"
  finding:
    kind: near_limit
    severity: critical
    resource: network_callbacks
    blames_writer: true
    says: system_server refuses further network callbacks of {culprit}, which has registered too many
  means: One uid may have 100 network callbacks and requests, and the call that passes the cap throws.
  advice: >-
    Pair each registerNetworkCallback and requestNetwork with unregisterNetworkCallback. The caller in the stack may
    only be the last: `dumpsys connectivity` lists the app's requests under "Network Requests".
  sample: |
    Process: com.demo.player, PID: 1500
    android.net.ConnectivityManager$TooManyRequestsException

- id: alarms-cap
  type: cap_reached
  releases: "10 and later; earlier on Samsung's builds"
  logged:
    - {buffer: crash, level: E, tag: AndroidRuntime}
    - {buffer: system, level: W, tag: AlarmManager}
  texts:
    - "Maximum limit of concurrent alarms {limit} reached[[ for uid: {uid}[[, callingPackage: {app}]]]]"
    - "Too many alarms ({limit}) registered[[ from[[ pid {n}]] uid {uid}]]"
  finding:
    kind: near_limit
    severity: critical
    resource: alarms
    blames_writer: true
    says: system_server refuses further alarms of {culprit}, which has set too many
  means: One uid may have 500 alarms pending, and the call that passes the cap throws.
  advice: >-
    An alarm replaces another only if their PendingIntents are equal. Use a fixed request code with FLAG_UPDATE_CURRENT,
    not FLAG_CANCEL_CURRENT, call AlarmManager.cancel for those that are done, or set only the next one.
  marks: ["limit of concurrent alarms"]
  missing: the words "500 reached for uid"
  sample: |
    java.lang.IllegalStateException: Maximum limit of concurrent alarms 500 reached for uid: u0a231, callingPackage: com.demo.player

- id: telephony-listeners-cap
  type: cap_reached
  releases: "11 and later"
  logged:
    - {buffer: crash, level: E, tag: AndroidRuntime}
  texts: ["[[Pid {sender} has ]]exceeded the number of permissible registered listeners"]
  finding:
    kind: near_limit
    severity: critical
    resource: telephony_listeners
    blames_writer: true
    says: system_server refuses further telephony listeners of {culprit}, which has registered too many
  means: One process may register 50 telephony listeners, and the call that passes the cap throws.
  advice: &telephony-advice >-
    Pair each TelephonyManager.listen with listen(listener, LISTEN_NONE), and each registerTelephonyCallback with
    unregisterTelephonyCallback.
  sample: |
    java.lang.IllegalStateException: Pid 8123 has exceeded the number of permissible registered listeners. Ignoring request to add.

- id: telephony-listeners-warning
  type: early_warning
  releases: "11 and later, in the radio log, which a live run does not read"
  texts: ["Pid {sender} has exceeded half the number of permissible registered listeners. Now at {count}"]
  by_system_server: true
  finding:
    kind: near_limit
    severity: warning
    resource: telephony_listeners
    from: 40
    says: "{culprit} is near the cap on telephony listeners"
  means: Android logs this from 25 listeners, and throws at 50.
  advice: *telephony-advice
  sample: |
    Pid 8123 has exceeded half the number of permissible registered listeners. Now at 44

- id: sensor-listeners-cap
  type: cap_reached
  releases: "8 and later"
  logged:
    - {buffer: crash, level: E, tag: AndroidRuntime}
  texts: ["sensor listeners size has exceeded the maximum limit[[ {limit}]]"]
  limit: 128
  finding:
    kind: near_limit
    severity: critical
    holder: writer
    resource: sensor_listeners
    blames_writer: true
    says: Android refuses further sensor listeners of {culprit}, which has registered too many
  means: One SensorManager takes 128 listeners, and the call that passes the cap throws.
  advice: >-
    Pair each SensorManager.registerListener with unregisterListener, and each OrientationEventListener.enable with
    disable. `dumpsys sensorservice` shows the class of each listener.
  sample: |
    Process: com.demo.player, PID: 1500
    java.lang.IllegalStateException: register failed, the sensor listeners size has exceeded the maximum limit 128

- id: jobs-cap
  type: cap_reached
  releases: "7 and later"
  logged:
    - {buffer: crash, level: E, tag: AndroidRuntime}
  texts:
    - "Apps may not schedule more than {limit} distinct jobs"
    # WorkManager rethrows it in its own words.
    - "JobScheduler {limit} job limit exceeded"
  finding:
    kind: near_limit
    severity: critical
    resource: jobs
    blames_writer: true
    says: system_server refuses further jobs of {culprit}, which has scheduled too many
  means: One uid may have 100 jobs, or 150 from Android 12, and the call that passes the cap throws.
  advice: >-
    A job replaces another only if it has the same id. Reuse ids, call JobScheduler.cancel for those that are done, or
    use enqueueUniqueWork. `dumpsys jobscheduler PACKAGE` shows which job repeats.
  sample: |
    Process: com.demo.player, PID: 1500
    java.lang.IllegalStateException: Apps may not schedule more than 150 distinct jobs

- id: descriptors-fdtrack
  type: ran_out
  releases: "12 and later, on debuggable builds"
  logged:
    - {buffer: system, level: I, tag: System}
  texts: ["fdtrack abort threshold reached"]
  by_system_server: true
  finding:
    kind: crash
    severity: critical
    resource: descriptors
    says: system_server aborted because it had too many open file descriptors
  means: Debuggable builds abort system_server above 2,048 descriptors, or 3,000 from Android 14.
  advice: >-
    Its tombstone lists them under "open files", and the abort message has the stack that opened most of them.
  sample: |
    fdtrack abort threshold reached, dumping and aborting

- id: descriptors-input-channel
  type: ran_out
  releases: all
  logged:
    - {buffer: crash, level: E, tag: AndroidRuntime}
  texts: ["Could not read input channel file descriptors from parcel"]
  finding:
    kind: crash
    severity: critical
    holder: writer
    resource: descriptors
    says: "{holder} crashed because it could get no file descriptor for a new window"
  means: The window was only the last to ask. The app has run out of descriptors or, more rarely, system_server has.
  advice: &descriptors-advice >-
    Look for a ParcelFileDescriptor, Cursor, stream or socket that is never closed, a HandlerThread that never quits, or
    a window that is never removed. `ls -l /proc/PID/fd`, with root or run-as, shows which kind piles up, and so does
    "open files" in a tombstone.
  sample: |
    Process: com.demo.player, PID: 1500
    java.lang.RuntimeException: Could not read input channel file descriptors from parcel.

- id: descriptors-abort
  type: ran_out
  releases: "5 and later"
  logged:
    - {buffer: crash, level: F, tag: DEBUG}
  texts:
    - "Too many open files, could not duplicate input channel"
    - "Abort message:{any}Too many open files"
    - "Abort message:{any}{edge}errno[[=]][[:]] 24"
  finding:
    kind: crash
    severity: critical
    holder: writer
    resource: descriptors
    says: "{holder} aborted because it had run out of file descriptors"
  means: The call that failed was only the last to ask for one.
  advice: *descriptors-advice
  sample: |
    Abort message: 'Too many open files, could not duplicate input channel 5e1f0c2 Toast (client)'

- id: descriptors-select
  type: ran_out
  releases: "5 and later"
  logged:
    - {buffer: crash, level: F, tag: libc}
  texts:
    - "FD_SET: file descriptor[[ {count}]] >= FD_SETSIZE"
    - "FD_ISSET: file descriptor[[ {count}]] >= FD_SETSIZE"
    - "FD_CLR: file descriptor[[ {count}]] >= FD_SETSIZE"
  limit: 1024
  finding: &select
    kind: crash
    severity: critical
    holder: writer
    resource: descriptors
    says: "{holder} aborted with more than 1,024 file descriptors open, which select() cannot handle"
  means: &select-means The code that called select() only met the high number. It can use poll() instead, but something opened them all.
  advice: *descriptors-advice
  sample: |
    FORTIFY: FD_SET: file descriptor 1043 >= FD_SETSIZE 128

- id: descriptors-select-backtrace
  type: ran_out
  releases: "5 and later"
  logged:
    - {buffer: crash, level: F, tag: DEBUG}
  # These functions only check their argument, so a crash that passes through one is its abort.
  texts:
    - "abort{frames}__FD_SET_chk"
    - "abort{frames}__FD_ISSET_chk"
    - "abort{frames}__FD_CLR_chk"
    - "__fortify{frames}__FD_SET_chk"
    - "__FD_SET_chk{frames}__fortify"
  unless: ["file descriptor {n} < 0", "file descriptor < 0"]
  limit: 1024
  finding: *select
  caveat: >-
    The report has only the backtrace. The same check also aborts on a negative file descriptor, which is no leak; the
    abort message in logcat or the tombstone gives the number.
  means: *select-means
  advice: *descriptors-advice
  sample: |
    #00 pc 0001ce4a  /system/lib/libc.so (abort+58)
    #01 pc 0001d0f1  /system/lib/libc.so (__fortify_fatal(char const*, ...)+26)
    #02 pc 0001cf51  /system/lib/libc.so (__FD_SET_chk+68)

- id: descriptors-cursors
  type: ran_out
  releases: "4.0 to 9"
  logged:
    - {buffer: crash, level: E, tag: AndroidRuntime}
  texts:
    - "# cursors opened by pid {sender}={count}"
    - "# cursors opened by this proc={count}"
  finding:
    kind: descriptor_growth
    severity: critical
    holder: writer
    resource: descriptors
    blames_writer: true
    # With few cursors open, the window failed for lack of memory.
    from: 100
    says: "{holder} cannot open another cursor, because of those that {culprit} has left open"
  means: Each open Cursor keeps a window of shared memory and a file descriptor, also in the provider's process.
  advice: Close each Cursor, with try-with-resources or `use`. StrictMode's detectLeakedSqlLiteObjects shows where one is lost.
  sample: |
    android.database.CursorWindowAllocationException: Cursor window allocation of 2048 kb failed. # Open Cursors=781 (# cursors opened by pid 8123=781)

- id: descriptors-exhausted
  type: ran_out
  releases: all
  logged:
    - {buffer: crash, level: E, tag: AndroidRuntime}
    - {buffer: main, level: E, tag: Parcel}
    - {buffer: main, level: E, tag: InputTransport}
    - {buffer: main, level: F, tag: "*"}
  texts:
    - "Too many open files[[ in system]]"
    - "{edge}EMFILE{edge}"
    # Blanks do not matter to a template, but they do to the search for its words in a long log.
    - "{edge}errno=24"
    - "{edge}errno = 24"
    - "{edge}errno 24"
    - "{edge}errno: 24"
    - "{edge}errno:24"
    - "{edge}errno=-24"
    - "{edge}errno(24)"
    - "due to error -24"
    - "input channel pair. status=-24"
    - "input channel pair.  status=-24"
    - "fcntl(F_DUPFD_CLOEXEC) failed in Parcel::read[[{any}error: {word}]]"
    # The driver could not give the receiver of a call the descriptors in it.
    - "{pid}:{n} transaction {n} fd fixups failed {n}/-12"
  unless: ["open files in system", "error: Bad"]
  finding:
    kind: near_limit
    severity: critical
    holder: writer
    resource: descriptors
    says: "{holder} has run out of file descriptors"
  means: The call that failed was only the last to ask for one.
  advice: *descriptors-advice
  sample: |
    java.io.FileNotFoundException: /data/user/0/com.demo.player/cache/1.tmp: open failed: EMFILE (Too many open files)

- id: descriptors-listed
  type: ran_out
  releases: "8 and later in tombstones, under \"open files\"; all in xCrash's reports"
  # xCrash lists only the first 1,025.
  texts: ["(number of FDs: {count})"]
  finding:
    kind: descriptor_growth
    severity: warning
    holder: writer
    resource: descriptors
    # Samsung's Watchdog takes this many in system_server, which has the most, for a leak.
    from: 5000
    says: "{holder} had piled up file descriptors when its crash report was written"
  note: >-
    {holder} had {count} file descriptors open. The limit is 1,024 up to Android 8 and in code that calls select(), and
    32,768 otherwise.{listed}
  means: No healthy process has so many.
  advice: Look for the code that opens or receives this kind of descriptor and never closes it.
  # By kind. These also follow the other messages on descriptors, where their report has the list.
  advice_when:
    sync_file: &fences >-
      These are graphics fences. Look for an Image, HardwareBuffer, SyncFence, EGLSync or MediaCodec output buffer that
      is never closed or released. If the app has none, the leak may be in the GPU driver.
    sync_fence: *fences
    dmabuf: &graphics >-
      These are graphics and media buffers. Look for a Surface, SurfaceTexture, ImageReader, Image, MediaCodec or
      hardware Bitmap that is never released.
    /dev/ion: *graphics
    socket: >-
      Look for a Socket or an HTTP response body that is never closed. Each window has a socket too, so also look for a
      dialog, toast or overlay that is never removed.
    eventfd: &loopers >-
      Each Looper has an eventfd and an eventpoll descriptor. Look for a HandlerThread that never quits, or a Selector
      that is never closed.
    eventpoll: *loopers
    pipe: >-
      Look for a ParcelFileDescriptor.createPipe or a child Process whose streams are never closed. Up to Android 5 each
      HandlerThread that never quits has a pipe too.
    ashmem: &shared-memory >-
      These are shared memory. Look for a Cursor, MemoryFile or SharedMemory that is never closed, or for Bitmaps that
      arrive through Binder and are kept.
    memfd: *shared-memory
    inotify: Look for a FileObserver or WatchService that is never stopped.
    file: >-
      Look for a stream, database, AssetFileDescriptor or ParcelFileDescriptor that is never closed. The paths in the
      list show which, and StrictMode's detectLeakedClosableObjects shows where it was opened.
  sample: |
    Process: com.demo.player, PID: 1500
    (number of FDs: 5200)

- id: transaction-too-large
  type: ran_out
  releases: "6 and later"
  logged:
    - {buffer: crash, level: E, tag: AndroidRuntime}
  texts: ["[[os.]]TransactionTooLargeException[[:]] data parcel size {count}"]
  note: >-
    {holder} got a TransactionTooLargeException for a Binder call of {count} bytes. That is no leak: all calls to a
    process share a buffer of about 1,000,000 bytes, and oneway calls half of it.{listed} Pass an id or a file instead of
    the data.
  means: One call carried too much data.
  sample: |
    Process: com.demo.player, PID: 1500
    android.os.TransactionTooLargeException: data parcel size 1204400 bytes

- id: transaction-too-large-no-size
  type: ran_out
  releases: "up to 5.1, and crash reporters that drop the message"
  logged:
    - {buffer: crash, level: E, tag: AndroidRuntime}
  texts: ["os.TransactionTooLargeException"]
  note: >-
    {holder} got a TransactionTooLargeException, which is no leak: a Binder call or its reply carried too much data. Up
    to Android 5.1, any failed call throws it.{listed}
  means: One call carried too much data, or failed in another way.
  sample: |
    Process: com.demo.player, PID: 1500
    Caused by: android.os.TransactionTooLargeException

- id: bundle-stats
  type: ran_out
  releases: "8 and later"
  texts: ["Bundle stats:"]
  means: The sizes of an Activity's saved state by key, which only complete a TransactionTooLargeException beside them.
  sample: |
    Bundle stats:
      android:viewHierarchyState [size=1900]

- id: buffer-full
  type: ran_out
  releases: "in the kernel's log, which bugreports have"
  # One oversized call fails in the same words, with few buffers allocated.
  texts: ["{pid}: binder_alloc_buf size {n} failed, no address space{any}allocated: {count} (num: {many}"]
  finding: &buffer-full
    kind: near_limit
    severity: critical
    holder: writer
    resource: transaction_buffer
    from: 520192
    says: Binder calls to {holder} fail because its transaction buffer is full
  means: &buffer-means >-
    All calls to a process share one buffer of about 1,000,000 bytes. The call that failed was only the next to come, and
    its sender need not be at fault.
  advice: &buffer-advice >-
    Look in this process for Parcels that are never recycled, such as the replies to its own calls, or for a blocked
    Binder thread behind which oneway calls wait. The kernel's binder state, which a bugreport has, tells the two apart.
  sample: |
    binder_alloc: 8123: binder_alloc_buf size 8192 failed, no address space
    binder_alloc: allocated: 1036288 (num: 127 largest: 8192), free: 4096 (num: 1 largest: 4096)

- id: buffer-full-old-kernel
  type: ran_out
  releases: "in the log of kernels that do not say what is allocated"
  # Only a small call shows that the buffer was full.
  texts: ["{pid}: binder_alloc_buf size {small} failed, no address space[[{any}allocated:]]"]
  unless: ["allocated:"]
  finding:
    <<: *buffer-full
    from: 0
  means: *buffer-means
  advice: *buffer-advice
  sample: |
    binder: 8123: binder_alloc_buf size 8192 failed, no address space

- id: broadcast-undelivered
  type: killed
  releases: "8 and later"
  logged:
    - {buffer: crash, level: E, tag: AndroidRuntime}
  texts: ["Exception: can't deliver broadcast"]
  kill_reasons: ["Can't deliver broadcast"]
  finding:
    kind: crash
    severity: critical
    holder: app
    subject: broadcast not delivered
    watched_only: true
    says: Android killed {holder} because the Binder call that carried a broadcast to it failed
  note: >-
    Android killed {holder} because a broadcast could not be delivered to it. Its Binder buffer may have been full, or the
    broadcast too large. Name it with --watch to make that a finding.
  means: Either the app's buffer for oneway calls was full, or this one broadcast was too large for it.
  advice: >-
    Check the size of the broadcast's extras. If they are small, look for a blocked Binder thread in the app, or for a
    sender that floods it with callbacks.
  sample: |
    Process: com.demo.player, PID: 1500
    android.app.RemoteServiceException$CannotDeliverBroadcastException: can't deliver broadcast

- id: oneway-spam
  type: early_warning
  releases: "12 and later"
  logged:
    - {buffer: main, level: E, tag: IPCThreadState}
    - {buffer: main, level: E, tag: libbinder.IPCThreadState}
  texts: ["Process seems to be sending too many oneway calls"]
  finding:
    kind: oneway_backlog
    severity: warning
    holder: unknown
    resource: oneway_buffer
    subject: calls from {culprit}
    blames_writer: true
    says: "{culprit} sends oneway calls faster than their receiver takes them, and has nearly filled its buffer"
  note: &drained "Oneway calls from {culprit} nearly filled their receiver's buffer, but have drained since."
  means: Once the receiver's space for oneway calls is full, such calls fail, whoever sends them.
  advice: >-
    The stack that logcat has next, under the tag "oneway spamming", shows the call and so the receiver. Send fewer or
    batch them, or find out why the receiver is blocked or frozen.
  sample: |
    Process seems to be sending too many oneway calls.

- id: oneway-spam-kernel
  type: early_warning
  releases: "in the kernel's log, which bugreports have"
  texts: ["{pid}: pid {sender} spamming oneway"]
  finding:
    kind: near_limit
    severity: warning
    holder: writer
    resource: oneway_buffer
    says: Oneway calls from {culprit} have nearly filled the buffer of {holder}
  note: *drained
  means: Once the receiver's space for oneway calls is full, such calls fail, whoever sends them.
  advice: Send fewer calls or batch them, or find out why the receiver is blocked or frozen.
  sample: |
    binder_alloc: 8123: pid 8200 spamming oneway? 103 buffers allocated for a total size of 417888

- id: watchdog-kill
  type: killed
  releases: all
  logged:
    - {buffer: system, level: W, tag: Watchdog}
  texts:
    - "WATCHDOG KILLING SYSTEM PROCESS[[: {reason}]]"
    # In dropbox. A system_server_pre_watchdog entry is only half the time, and no kill.
    - "system_server_watchdog ({frames}Subject: {reason}"
  event: watchdog
  by_system_server: true
  finding:
    kind: crash
    severity: critical
    says: "The Watchdog killed system_server, which restarts Android: {reason}"
  means: >-
    A thread of system_server was blocked for a minute. BinderThreadMonitor in the message means that all of its Binder
    threads were busy.
  advice: >-
    `dumpsys dropbox --print system_server_watchdog` has the stacks. Follow "waiting to lock" from the blocked thread to
    the one that holds the lock. If that one is in a Binder call, look at the process that it calls.
  sample: |
    *** WATCHDOG KILLING SYSTEM PROCESS: Blocked in monitor com.android.server.am.ActivityManagerService on foreground thread (android.fg)

- id: frozen-sync-call
  type: killed
  releases: "12 and later"
  logged: &kills
    - {buffer: system, level: I, tag: ActivityManager}
  kill_reasons: ["Sync transaction while in frozen state", "Sync transaction while frozen"]
  by_system_server: true
  finding:
    kind: crash
    severity: critical
    holder: app
    subject: synchronous call while frozen
    watched_only: true
    says: Android killed {holder} because it got a synchronous Binder call while it was frozen
  means: Android freezes cached apps. A frozen app cannot answer, so the call fails and the app is killed.
  advice: >-
    Look for a callback that the app leaves registered in the background, and unregister it or make it oneway. The log
    line "sent binder code ... to frozen apps" names the caller.
  sample: |
    Killing 8123:com.demo.player/u0a231 (adj 905): Sync transaction while in frozen state

- id: frozen-buffer-full
  type: killed
  releases: "14 and later"
  logged: *kills
  kill_reasons: ["Async binder space running out while frozen"]
  by_system_server: true
  finding:
    kind: crash
    severity: critical
    holder: app
    subject: oneway calls while frozen
    watched_only: true
    says: Android killed {holder} because oneway calls filled its Binder buffer while it was frozen
  means: Android freezes cached apps, and oneway calls to them wait in their buffer until they thaw.
  advice: Unregister listeners when the app goes to the background, or let the sender pause its callbacks.
  sample: |
    Killing 8123:com.demo.player/u0a231 (adj 905): Async binder space running out while frozen

- id: cached-binder-traffic
  type: killed
  releases: "14 and later"
  logged: *kills
  kill_reasons: ["excessive binder traffic during cached"]
  by_system_server: true
  finding:
    kind: crash
    severity: critical
    holder: app
    subject: Binder traffic while cached
    watched_only: true
    says: Android killed {holder} because its Binder traffic kept it from being frozen
  means: Android cannot freeze a cached app in the middle of a Binder call, and kills one that is never quiet.
  advice: Stop polling and unregister listeners when the app goes to the background.
  sample: |
    Killing 8123:com.demo.player/u0a231 (adj 905): excessive binder traffic during cached

- id: excessive-callbacks
  type: excessive_callbacks
  releases: "8 and later"
  logged:
    - {buffer: system, level: W, tag: RemoteCallbackList}
  texts: ["More than {count} remote callbacks registered"]
  note: "{holder} has more than {count} remote callbacks in one list."
  means: One RemoteCallbackList holds thousands of different callbacks.
  advice: >-
    The stacks under "Recent callers" show which register method it is. Its clients make a new callback for each call
    and never unregister the old one.
  sample: |
    More than 3000 remote callbacks registered. Recent callers:

- id: many-live-proxies
  type: many_live_proxies
  releases: "9 and later"
  logged:
    - {buffer: main, level: W, tag: JavaBinder}
    - {buffer: main, level: W, tag: libbinder.BpBinder}
  texts: ["Unexpectedly many live BinderProxies: {count}"]
  note: "libbinder in {holder} counts {count} live BinderProxies."
  means: Any process logs this at every further 5,000 proxies, garbage included.
  sample: |
    Unexpectedly many live BinderProxies: 5000

- id: service-timeout
  type: service_timeout
  releases: all
  logged:
    - {buffer: system, level: W, tag: ActivityManager}
  texts: ["Timeout executing service: ServiceRecord{{word} [[u{n} ]]{name}"]
  by_system_server: true
  note: "Timeout executing service {name}."
  means: An app did not answer a start, bind or stop in time. Records whose stop is never answered stay for good.
  sample: |
    Timeout executing service: ServiceRecord{1a2b3c u0 com.demo.player/.Sync}

- id: leaked-death-recipient
  type: leaked_death_recipient
  releases: all
  logged:
    - {buffer: main, level: W, tag: JavaBinder}
  texts: ["Releasing leaked death recipient: {name}"]
  note: "{holder} freed a proxy with a death recipient still linked: {name}."
  means: The class calls linkToDeath without unlinkToDeath. This reference was freed; those on living proxies are not.
  sample: |
    BinderProxy is being destroyed but the application did not call unlinkToDeath to unlink all of its death recipients beforehand.  Releasing leaked death recipient: com.android.server.AlarmManagerService$2
