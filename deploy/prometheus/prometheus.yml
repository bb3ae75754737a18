global:
  scrape_interval: 10s
  evaluation_interval: 10s
rule_files: [rules.yaml]
scrape_configs:
  - job_name: flink
    static_configs:
      - targets: ["jobmanager:9249", "taskmanager:9249"]
