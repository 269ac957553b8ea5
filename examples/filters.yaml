server:
  host: 127.0.0.1
  port: 8000
  timeout: 5s
  filter: [access_log, timing]
  stream_filter: [access_log, small_messages]
  limits:
    max_body_bytes: 4MiB
    idle_timeout_millis: 2m
  service:
    - name: hello.Greeter
      filter: [needs_tenant]
      mappings:
        - /v1/greet => Greet
      method:
        - name: Greet
          max_concurrency: 100
