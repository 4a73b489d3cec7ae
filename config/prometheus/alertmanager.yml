# One notification for each bug, however many devices and hosts have it. Add your lab's mail, chat or pager to the receiver.
route:
  receiver: lab
  # Trouble with watching has no signature, and goes by host: one bad USB hub silences many devices.
  group_by: [alertname, instance]
  group_wait: 30s
  repeat_interval: 12h
  routes:
    # A leak, its near limit and its crash all carry the signature of the leak.
    - matchers: ['signature=~".+"']
      group_by: [signature]

receivers:
  - name: lab
    # webhook_configs:
    #   - url: http://127.0.0.1:8080/binderwatch

inhibit_rules:
  # Once the limit is hit, that it was near is no news.
  - source_matchers: ['alertname="BinderCrash"']
    target_matchers: ['alertname="BinderLimitNear"']
    equal: [instance, device, holder]
