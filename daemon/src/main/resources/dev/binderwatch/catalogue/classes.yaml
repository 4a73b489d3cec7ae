# The classes that are known to fill a JNI reference table. They are rows of the overflow messages in messages.yaml, and
# are logged with those. The first entry that matches counts.
#
# names               class names; * stands for anything
# releases            the Android releases on which it leaks this way
# means, advice       the finding's advice
# advice_if_repeated  replaces `advice` where a few objects hold all of the entries
# weak                whether the advice also holds for the weak table, which otherwise gets its own
# sample              a row of a summary

- names: [com.android.server.am.PendingIntentRecord]
  releases: all
  means: Each is a PendingIntent that some app made and that is still held. Stock Android sets no cap on them.
  advice: >-
    `dumpsys activity intents` counts them by package, and from Android 11 logcat has "Too many PendingIntent created
    for uid" hours before the crash. In that app, use a fixed request code and cancel those that are done.
  sample: 46500 of com.android.server.am.PendingIntentRecord (46500 unique instances)

- names: [com.android.server.am.ServiceRecord]
  releases: all
  means: Each is a service that system_server has not let go.
  advice: >-
    Look for "* Destroy ServiceRecord" entries in `dumpsys activity services`: their app never reported the stop as done.
    If there are none, the records are in a cycle across processes, through a Binder stub that keeps its Service.
  sample: 40143 of com.android.server.am.ServiceRecord (40143 unique instances)

- names: [com.android.server.am.ContentProviderConnection]
  releases: "4.1 and later"
  means: Each is a connection to a content provider that its client still holds.
  advice: >-
    `dumpsys activity providers` lists the connections with their processes. Look there for a Cursor or
    ContentProviderClient that is never closed.
  sample: 46210 of com.android.server.am.ContentProviderConnection (46210 unique instances)

- names: ["com.android.server.content.ContentService$*", "android.content.ContentService$*"]
  releases: all
  means: Each is one call of registerContentObserver that was never undone.
  advice: >-
    `dumpsys content` counts the observers by pid. In that process, pair each registration with
    unregisterContentObserver, and close cursors.
  sample: 44100 of com.android.server.content.ContentService$ObserverNode$ObserverEntry (44100 unique instances)

- names: ["com.android.internal.os.BinderDeathDispatcher$*"]
  releases: "10 and later"
  means: In system_server, each is nearly always a ContentObserver that an app registered and never unregistered.
  advice: >-
    `dumpsys content` counts the observers by pid. In that process, pair each registerContentObserver with
    unregisterContentObserver, and close cursors.
  sample: 46300 of com.android.internal.os.BinderDeathDispatcher$RecipientsInfo (46300 unique instances)

- names: ["*NetworkStatsService$*"]
  releases: "4.0 and later"
  means: Each is a network statistics session, which lives until the app that opened it collects its proxy.
  advice: >-
    "Top openSession callers" in `dumpsys netstats` names the app. It should query NetworkStatsManager less often, and
    close each NetworkStats.
  sample: 47300 of com.android.server.net.NetworkStatsService$3 (47300 unique instances)

- names: ["*AppOpsService$*"]
  releases: "4.4 and later"
  means: Each is an app-ops watcher or client that was never removed.
  advice: >-
    `dumpsys appops --watchers` gives the uid and pid of each. Pair startWatchingMode with stopWatchingMode there, and
    release media players, which each register one.
  sample: 45020 of com.android.server.appop.AppOpsService$ModeCallback (45020 unique instances)

- names: [com.android.server.am.ReceiverList]
  releases: "all; capped at 1,000 a process from 9"
  means: Each is a broadcast receiver that is still registered.
  advice: "`dumpsys activity broadcasts` gives the process of each. Pair its registerReceiver with unregisterReceiver."
  sample: 43800 of com.android.server.am.ReceiverList (43800 unique instances)

- names: ["android.os.RemoteCallbackList$*"]
  releases: "all; by repeated registration up to 10"
  means: Each is the death recipient of a callback in a RemoteCallbackList.
  advice: >-
    Up to Android 10, registering the same callback again leaks one each time, and the list does not grow: unregister
    first. From 11, look for clients that register new callbacks and never unregister. A heap dump names the list.
  sample: 41380 of android.os.RemoteCallbackList$Callback (41380 unique instances)

- names: ["*Death*", "android.os.BinderProxy$*"]
  releases: "all; they may be in the weak table from 15"
  weak: true
  means: Each entry is a linkToDeath that was never undone.
  advice: >-
    Every client object got a recipient of its own. Call unlinkToDeath where the registration ends, and look for the
    client that registers without end.
  advice_if_repeated: >-
    The same recipient is linked again and again, and every call takes another reference. Link it once for each binder,
    or call unlinkToDeath before linking again.
  sample: 49100 of com.android.server.TelephonyRegistry$TelephonyRegistryDeathRecipient (1 unique instances)

- names: [java.lang.ref.WeakReference, android.os.BinderProxy]
  releases: "up to 8.1"
  means: Up to Android 8.1 every BinderProxy holds a global reference to a WeakReference.
  advice: >-
    If the last entries say "referent is a android.os.BinderProxy", another process sends this one Binders that it keeps;
    the kernel's binder state names the sender. Otherwise look for a Java object with a native peer that is never released.
  sample: 38000 of java.lang.ref.WeakReference (38000 unique instances)

- names: [android.os.Binder, "*$Stub", "android.app.LoadedApk$*", "android.database.ContentObserver$Transport"]
  releases: all
  means: Each is a Binder that this process sent out, pinned until every receiver has collected its proxy.
  advice: Look for a new token, listener or connection made for each call. Reuse one, or unregister each.
  sample: 50210 of android.os.Binder (50210 unique instances)

- names: ["*[]"]
  releases: all
  means: Arrays get global references only from native code or an engine's Java bridge, never from Binder.
  advice: >-
    In Unity, a Call or Get that returns an array on every frame leaks it, often together with its class: dispose each
    AndroidJavaObject, and update the engine and the plug-in that makes the call. Elsewhere, look for NewGlobalRef
    without DeleteGlobalRef.
  sample: 25301 of float[] (4 elements) (3 unique instances)

- names: ["com.unity3d.*", "bitter.jnibridge.*", "$Proxy*"]
  releases: all
  means: An engine's Java bridge, such as Unity's, holds a global reference for each object that script code wraps.
  advice: Dispose each AndroidJavaObject and AndroidJavaClass, and make each AndroidJavaProxy once.
  sample: 48800 of com.unity3d.player.ReflectionHelper$1 (48800 unique instances)

- names: ["crc64*", "mono.*", "md5*"]
  releases: all
  means: .NET holds a global reference for each Java object that managed code wraps, until the wrapper is collected.
  advice: >-
    Dispose such wrappers, and remove event handlers from views that go away. `adb shell setprop debug.mono.log gref`
    logs where each reference is made.
  sample: 46080 of mono.android.view.View_OnClickListenerImplementor (46080 unique instances)

- names: ["com.facebook.*"]
  releases: all
  means: React Native's C++ side holds these, for callbacks and values that cross the bridge.
  advice: >-
    Look for a native module or animation that is called at a high rate, and whose callbacks or promises are never
    settled or whose listeners are never removed.
  sample: 49500 of com.facebook.react.bridge.CxxCallbackImpl (49500 unique instances)

- names: [java.lang.Thread]
  weak: true
  releases: all
  means: Each is a thread that native code still refers to.
  advice: >-
    Look for a native thread that calls AttachCurrentThread and DetachCurrentThread for every frame or callback. Attach
    it once, and detach it when it ends.
  sample: 50120 of java.lang.Thread (50120 unique instances)

- names: [android.view.RenderNode, android.graphics.RenderNode]
  releases: "7, where each RenderNode takes a weak reference"
  weak: true
  means: Every View has a RenderNode, so tens of thousands of Views are alive.
  advice: Look in a heap dump for what keeps Views, such as a list that inflates without recycling, or leaked activities.
  sample: 50694 of android.view.RenderNode (50694 unique instances)

- names: [java.lang.Class]
  releases: all
  means: Native code takes a new reference to a class each time it looks one up.
  advice: >-
    The last entries name the classes. Look for FindClass or GetObjectClass followed by NewGlobalRef, and keep one
    reference for each class.
  sample: 50800 of java.lang.Class (340 unique instances)

- names: ["*"]
  releases: all
  means: This class is what leaked; the thread that crashed only made the last reference.
  advice: >-
    If it is a Binder, another process keeps every one that is sent: reuse one. If it is a death recipient, unlink it.
    Otherwise look for native code that takes a reference to each and never deletes it.
  advice_if_repeated: >-
    The same few objects are referenced again and again. If it is a death recipient, linkToDeath is repeated without
    unlinkToDeath. Otherwise native code takes a new reference on every call: keep one, or delete each.
  sample: 50333 of com.demo.scan.Frame (50333 unique instances)
