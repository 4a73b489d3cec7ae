# One notification for each device. Add your lab's mail, chat or pager to the receiver.
route:
  receiver: lab
  group_by: [instance, device]
  group_wait: 30s
  repeat_interval: 12h

receivers:
  - name: lab
    # webhook_configs:
    #   - url: http://127.0.0.1:8080/binderwatch

inhibit_rules:
  # Once the limit is hit, that it was near is no news.
  - source_matchers: ['alertname="BinderCrash"']
    target_matchers: ['alertname="BinderLimitNear"']
    equal: [instance, device, holder]
