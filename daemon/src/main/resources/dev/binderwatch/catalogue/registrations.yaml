# What apps register with the system and forget to undo. RegistrationsIT in lab/framework checks each entry against the
# bytecode of Android's own jars.
#
# callback        the interface of the proxies that pile up; left out where the app sends a bare Binder
# general         true if apps also use that interface for other things, so that it does not tell this call
# registry        the list of system_server that grows, by its name in findings
# register, undo  the SDK methods that an app calls
# undo_with       the argument that makes `undo` undo, where it is the same method as `register`
# register_sends  the AIDL methods that `register` calls, on any release
# undo_sends      the same for `undo`
# replaces        true if a repeated call usually replaces what the last one left, so that healthy apps never undo it
# since           the first API level that has it, if that is after 27

- callback: android.location.ILocationListener
  register: android.location.LocationManager.requestLocationUpdates
  undo: android.location.LocationManager.removeUpdates
  register_sends: [ILocationManager.requestLocationUpdates, ILocationManager.registerLocationListener]
  undo_sends: [ILocationManager.removeUpdates, ILocationManager.unregisterLocationListener]

- callback: android.location.IGnssStatusListener
  register: android.location.LocationManager.registerGnssStatusCallback
  undo: android.location.LocationManager.unregisterGnssStatusCallback
  register_sends: [ILocationManager.registerGnssStatusCallback]
  undo_sends: [ILocationManager.unregisterGnssStatusCallback]

- callback: android.location.IGnssNmeaListener
  register: android.location.LocationManager.addNmeaListener
  undo: android.location.LocationManager.removeNmeaListener
  register_sends: [ILocationManager.registerGnssNmeaCallback]
  undo_sends: [ILocationManager.unregisterGnssNmeaCallback]
  since: 31

- callback: android.location.IGnssMeasurementsListener
  register: android.location.LocationManager.registerGnssMeasurementsCallback
  undo: android.location.LocationManager.unregisterGnssMeasurementsCallback
  register_sends: [ILocationManager.addGnssMeasurementsListener]
  undo_sends: [ILocationManager.removeGnssMeasurementsListener]

- callback: android.database.IContentObserver
  registry: content_observers
  register: android.content.ContentResolver.registerContentObserver
  undo: android.content.ContentResolver.unregisterContentObserver
  register_sends: [IContentService.registerContentObserver]
  undo_sends: [IContentService.unregisterContentObserver]

- callback: android.content.ISyncStatusObserver
  register: android.content.ContentResolver.addStatusChangeListener
  undo: android.content.ContentResolver.removeStatusChangeListener
  register_sends: [IContentService.addStatusChangeListener]
  undo_sends: [IContentService.removeStatusChangeListener]

- callback: android.content.IIntentReceiver
  registry: receivers
  register: android.content.Context.registerReceiver
  undo: android.content.Context.unregisterReceiver
  register_sends: [IActivityManager.registerReceiver, IActivityManager.registerReceiverWithFeature]
  undo_sends: [IActivityManager.unregisterReceiver]

- callback: android.app.IServiceConnection
  register: android.content.Context.bindService
  undo: android.content.Context.unbindService
  register_sends: [IActivityManager.bindService, IActivityManager.bindIsolatedService, IActivityManager.bindServiceInstance]
  undo_sends: [IActivityManager.unbindService]

- callback: android.os.IMessenger
  general: true
  registry: network_callbacks
  register: android.net.ConnectivityManager.registerNetworkCallback
  undo: android.net.ConnectivityManager.unregisterNetworkCallback
  register_sends: [IConnectivityManager.listenForNetwork, IConnectivityManager.requestNetwork]
  undo_sends: [IConnectivityManager.releaseNetworkRequest]

- callback: android.app.IAlarmListener
  registry: alarms
  register: android.app.AlarmManager.set
  undo: android.app.AlarmManager.cancel
  register_sends: [IAlarmManager.set]
  undo_sends: [IAlarmManager.remove]
  replaces: true

- registry: pending_intents
  register: android.app.PendingIntent.getBroadcast
  undo: android.app.PendingIntent.cancel
  register_sends: [IActivityManager.getIntentSender, IActivityManager.getIntentSenderWithFeature]
  undo_sends: [IActivityManager.cancelIntentSender]
  replaces: true

- callback: com.android.internal.telephony.IPhoneStateListener
  registry: telephony_listeners
  register: android.telephony.TelephonyManager.listen
  undo: android.telephony.TelephonyManager.listen
  undo_with: LISTEN_NONE
  register_sends: [ITelephonyRegistry.listenForSubscriber, ITelephonyRegistry.listenWithEventList]
  undo_sends: [ITelephonyRegistry.listenForSubscriber, ITelephonyRegistry.listenWithEventList]

- callback: com.android.internal.telephony.IPhoneStateListener
  registry: telephony_listeners
  register: android.telephony.TelephonyManager.registerTelephonyCallback
  undo: android.telephony.TelephonyManager.unregisterTelephonyCallback
  register_sends: [ITelephonyRegistry.listenWithEventList]
  undo_sends: [ITelephonyRegistry.listenWithEventList]
  since: 31

- callback: com.android.internal.telephony.IOnSubscriptionsChangedListener
  registry: telephony_listeners
  register: android.telephony.SubscriptionManager.addOnSubscriptionsChangedListener
  undo: android.telephony.SubscriptionManager.removeOnSubscriptionsChangedListener
  register_sends: [ITelephonyRegistry.addOnSubscriptionsChangedListener]
  undo_sends: [ITelephonyRegistry.removeOnSubscriptionsChangedListener]

- callback: com.android.internal.app.IAppOpsCallback
  registry: appops_watchers
  register: android.app.AppOpsManager.startWatchingMode
  undo: android.app.AppOpsManager.stopWatchingMode
  register_sends: [IAppOpsService.startWatchingMode, IAppOpsService.startWatchingModeWithFlags]
  undo_sends: [IAppOpsService.stopWatchingMode]

- callback: com.android.internal.app.IAppOpsActiveCallback
  registry: appops_watchers
  register: android.app.AppOpsManager.startWatchingActive
  undo: android.app.AppOpsManager.stopWatchingActive
  register_sends: [IAppOpsService.startWatchingActive]
  undo_sends: [IAppOpsService.stopWatchingActive]
  since: 28

- callback: android.content.IOnPrimaryClipChangedListener
  register: android.content.ClipboardManager.addPrimaryClipChangedListener
  undo: android.content.ClipboardManager.removePrimaryClipChangedListener
  register_sends: [IClipboard.addPrimaryClipChangedListener]
  undo_sends: [IClipboard.removePrimaryClipChangedListener]

- register: android.os.PowerManager$WakeLock.acquire
  undo: android.os.PowerManager$WakeLock.release
  register_sends: [IPowerManager.acquireWakeLock]
  undo_sends: [IPowerManager.releaseWakeLock]

- callback: android.os.IThermalStatusListener
  register: android.os.PowerManager.addThermalStatusListener
  undo: android.os.PowerManager.removeThermalStatusListener
  register_sends: [IThermalService.registerThermalStatusListener, IThermalService.registerThermalStatusListenerForDevice]
  undo_sends: [IThermalService.unregisterThermalStatusListener]
  since: 29

- register: android.net.wifi.WifiManager$WifiLock.acquire
  undo: android.net.wifi.WifiManager$WifiLock.release
  register_sends: [IWifiManager.acquireWifiLock]
  undo_sends: [IWifiManager.releaseWifiLock]

- register: android.net.wifi.WifiManager$MulticastLock.acquire
  undo: android.net.wifi.WifiManager$MulticastLock.release
  register_sends: [IWifiManager.acquireMulticastLock]
  undo_sends: [IWifiManager.releaseMulticastLock]

- callback: android.net.wifi.IScanResultsCallback
  register: android.net.wifi.WifiManager.registerScanResultsCallback
  undo: android.net.wifi.WifiManager.unregisterScanResultsCallback
  register_sends: [IWifiManager.registerScanResultsCallback]
  undo_sends: [IWifiManager.unregisterScanResultsCallback]
  since: 30

- callback: android.net.INetworkStatsSession
  registry: netstats_calls
  register: android.app.usage.NetworkStatsManager.querySummary
  undo: android.app.usage.NetworkStats.close
  register_sends: [INetworkStatsService.openSession, INetworkStatsService.openSessionForUsageStats]
  undo_sends: [INetworkStatsSession.close]

- callback: android.media.IAudioFocusDispatcher
  register: android.media.AudioManager.requestAudioFocus
  undo: android.media.AudioManager.abandonAudioFocusRequest
  register_sends: [IAudioService.requestAudioFocus]
  undo_sends: [IAudioService.abandonAudioFocus]

- callback: android.media.IPlaybackConfigDispatcher
  register: android.media.AudioManager.registerAudioPlaybackCallback
  undo: android.media.AudioManager.unregisterAudioPlaybackCallback
  register_sends: [IAudioService.registerPlaybackCallback]
  undo_sends: [IAudioService.unregisterPlaybackCallback]

- callback: android.media.IRecordingConfigDispatcher
  register: android.media.AudioManager.registerAudioRecordingCallback
  undo: android.media.AudioManager.unregisterAudioRecordingCallback
  register_sends: [IAudioService.registerRecordingCallback]
  undo_sends: [IAudioService.unregisterRecordingCallback]

- callback: android.media.session.ISessionCallback
  register: android.media.session.MediaSession.<init>
  undo: android.media.session.MediaSession.release
  register_sends: [ISessionManager.createSession]
  undo_sends: [ISession.destroy, ISession.destroySession]

- callback: android.media.session.ISessionControllerCallback
  register: android.media.session.MediaController.registerCallback
  undo: android.media.session.MediaController.unregisterCallback
  register_sends: [ISessionController.registerCallbackListener, ISessionController.registerCallback]
  undo_sends: [ISessionController.unregisterCallbackListener, ISessionController.unregisterCallback]

- callback: android.media.session.IActiveSessionsListener
  register: android.media.session.MediaSessionManager.addOnActiveSessionsChangedListener
  undo: android.media.session.MediaSessionManager.removeOnActiveSessionsChangedListener
  register_sends: [ISessionManager.addSessionsListener]
  undo_sends: [ISessionManager.removeSessionsListener]

- callback: android.media.midi.IMidiDeviceListener
  register: android.media.midi.MidiManager.registerDeviceCallback
  undo: android.media.midi.MidiManager.unregisterDeviceCallback
  register_sends: [IMidiManager.registerListener]
  undo_sends: [IMidiManager.unregisterListener]

- callback: android.hardware.display.IVirtualDisplayCallback
  register: android.hardware.display.DisplayManager.createVirtualDisplay
  undo: android.hardware.display.VirtualDisplay.release
  register_sends: [IDisplayManager.createVirtualDisplay]
  undo_sends: [IDisplayManager.releaseVirtualDisplay]

- callback: android.view.IWindow
  register: android.view.ViewManager.addView
  undo: android.view.WindowManager.removeViewImmediate
  register_sends: [IWindowSession.addToDisplay, IWindowSession.addToDisplayAsUser]
  undo_sends: [IWindowSession.remove]

- callback: android.content.pm.IOnAppsChangedListener
  register: android.content.pm.LauncherApps.registerCallback
  undo: android.content.pm.LauncherApps.unregisterCallback
  register_sends: [ILauncherApps.addOnAppsChangedListener]
  undo_sends: [ILauncherApps.removeOnAppsChangedListener]

- callback: android.content.pm.IPackageInstallerCallback
  register: android.content.pm.PackageInstaller.registerSessionCallback
  undo: android.content.pm.PackageInstaller.unregisterSessionCallback
  register_sends: [IPackageInstaller.registerCallback]
  undo_sends: [IPackageInstaller.unregisterCallback]

- callback: android.os.storage.IStorageEventListener
  register: android.os.storage.StorageManager.registerStorageVolumeCallback
  undo: android.os.storage.StorageManager.unregisterStorageVolumeCallback
  register_sends: [IStorageManager.registerListener]
  undo_sends: [IStorageManager.unregisterListener]
  since: 30

- callback: android.app.IScreenCaptureObserver
  register: android.app.Activity.registerScreenCaptureCallback
  undo: android.app.Activity.unregisterScreenCaptureCallback
  register_sends: [IActivityTaskManager.registerScreenCaptureObserver]
  undo_sends: [IActivityTaskManager.unregisterScreenCaptureObserver]
  since: 34

- callback: android.bluetooth.IBluetoothGattCallback
  register: android.bluetooth.BluetoothDevice.connectGatt
  undo: android.bluetooth.BluetoothGatt.close
  register_sends: [IBluetoothGatt.registerClient]
  undo_sends: [IBluetoothGatt.unregisterClient]

- callback: android.bluetooth.IBluetoothGattServerCallback
  register: android.bluetooth.BluetoothManager.openGattServer
  undo: android.bluetooth.BluetoothGattServer.close
  register_sends: [IBluetoothGatt.registerServer]
  undo_sends: [IBluetoothGatt.unregisterServer]

- callback: android.bluetooth.le.IScannerCallback
  register: android.bluetooth.le.BluetoothLeScanner.startScan
  undo: android.bluetooth.le.BluetoothLeScanner.stopScan
  register_sends: [IBluetoothGatt.registerScanner, IBluetoothScan.registerScanner, IBluetoothScan.registerAndStartScan]
  undo_sends: [IBluetoothGatt.unregisterScanner, IBluetoothScan.unregisterScanner]
