apiVersion: 1
providers:
  - name: binderwatch
    folder: binderwatch
    type: file
    options:
      path: /opt/binderwatch/dashboards
