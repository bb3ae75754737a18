rule_files: [rules.yaml]
tests:
  - interval: 1m
    input_series:
      - series: flink_taskmanager_job_task_operator_gaavi_rejections{job_name="gaavi"}
        values: 0x20 1x30
      - series: flink_taskmanager_job_task_operator_gaavi_rejections{job_name="restarted"}
        values: _x21 1x30
    alert_rule_test:
      - {eval_time: 15m, alertname: GaaviRejection, exp_alerts: []}
      - eval_time: 23m
        alertname: GaaviRejection
        exp_alerts:
          - exp_labels: {job_name: gaavi, severity: critical}
            exp_annotations: {summary: "A test has rejected. gaavi watch shows which."}
          - exp_labels: {job_name: restarted, severity: critical}
            exp_annotations: {summary: "A test has rejected. gaavi watch shows which."}
      - {eval_time: 45m, alertname: GaaviRejection, exp_alerts: []}
