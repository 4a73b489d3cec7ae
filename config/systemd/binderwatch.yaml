# The settings of the systemd unit. ../binderwatch.yaml lists every key.
start_adb_server: false
