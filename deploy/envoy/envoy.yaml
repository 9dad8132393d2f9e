# The gateway: one address for both services, in gRPC and in JSON.
# For TLS, start.sh puts tls.yaml, and perhaps mtls.yaml, in place of all above the dashes.
!ignore sockets:
  - &to_clients
    name: envoy.transport_sockets.raw_buffer
    typed_config:
      "@type": type.googleapis.com/envoy.extensions.transport_sockets.raw_buffer.v3.RawBuffer
  - &to_services
    name: envoy.transport_sockets.raw_buffer
    typed_config:
      "@type": type.googleapis.com/envoy.extensions.transport_sockets.raw_buffer.v3.RawBuffer
# ------------------------------------------------------------------------------------------------

admin:
  address:
    socket_address: {address: 0.0.0.0, port_value: 9901}
  # The other pages of the admin interface can stop or change the gateway.
  allow_paths:
    - exact: /ready
    - exact: /stats/prometheus

application_log_config:
  log_format:
    json_format: {event: "%j", level: "%l", timestamp: "%Y-%m-%dT%T.%e%z"}

# Bodies are held in memory, so turn calls away well before the container's limit of 4 GiB.
# Transcoding the largest JSON takes a further 1.2 GiB, in one step that nothing interrupts.
overload_manager:
  refresh_interval: 0.1s
  resource_monitors:
    - name: envoy.resource_monitors.fixed_heap
      typed_config:
        "@type": type.googleapis.com/envoy.extensions.resource_monitors.fixed_heap.v3.FixedHeapConfig
        max_heap_size_bytes: 1610612736
    - name: envoy.resource_monitors.global_downstream_max_connections
      typed_config:
        "@type": type.googleapis.com/envoy.extensions.resource_monitors.downstream_connections.v3.DownstreamConnectionsConfig
        max_active_downstream_connections: 1000
  actions:
    - name: envoy.overload_actions.shrink_heap
      triggers:
        - {name: envoy.resource_monitors.fixed_heap, threshold: {value: 0.5}}
    - name: envoy.overload_actions.stop_accepting_requests
      triggers:
        - {name: envoy.resource_monitors.fixed_heap, threshold: {value: 0.7}}
  # If that is not enough, break off the uploads that are under way.
  loadshed_points:
    - name: envoy.load_shed_points.http1_server_abort_dispatch
      triggers: &nearly_full
        - {name: envoy.resource_monitors.fixed_heap, threshold: {value: 0.9}}
    - name: envoy.load_shed_points.http2_server_go_away_and_close_on_dispatch
      triggers: *nearly_full

static_resources:
  listeners:
    - name: gateway
      address:
        socket_address: {address: 0.0.0.0, port_value: 8080}
      filter_chains:
        - transport_socket: *to_clients
          filters:
            - name: envoy.filters.network.http_connection_manager
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
                stat_prefix: gateway
                request_headers_timeout: 30s
                request_timeout: 300s  # For the upload alone.
                # A unary call is silent until it is answered. The services bound its time.
                stream_idle_timeout: 0s
                http2_protocol_options:
                  connection_keepalive: {interval: 10s, timeout: 20s}
                preserve_external_request_id: true
                always_set_request_id_in_response: true
                access_log:
                  - name: envoy.access_loggers.stdout
                    filter:
                      not_health_check_filter: {}
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.access_loggers.stream.v3.StdoutAccessLog
                      log_format:
                        json_format:
                          event: call
                          timestamp: "%START_TIME%"
                          request_id: "%REQ(X-REQUEST-ID)%"
                          path: "%PATH(NQ:PATH)%"
                          http_status: "%RESPONSE_CODE%"
                          flags: "%RESPONSE_FLAGS%"
                          replica: "%UPSTREAM_HOST%"
                          tries: "%UPSTREAM_REQUEST_ATTEMPT_COUNT%"
                          milliseconds: "%DURATION%"
                local_reply_config:
                  mappers:
                    - filter:
                        status_code_filter:
                          comparison: {op: EQ, value: {default_value: 413, runtime_key: too_large}}
                      body: {inline_string: "the request is past the gateway's limit of 256 MiB"}
                route_config:
                  virtual_hosts:
                    - name: cellplan
                      domains: ["*"]
                      # A request can be retried only if a copy of it fits here.
                      request_body_buffer_limit: 268435456
                      # Calls are stateless, so any that has no answer yet may go to another replica.
                      retry_policy:
                        retry_on: connect-failure,refused-stream,reset,unavailable,resource-exhausted
                        num_retries: 3
                        retry_back_off: {base_interval: 0.05s}
                        host_selection_retry_max_attempts: 5
                        retry_host_predicate:
                          - name: envoy.retry_host_predicates.previous_hosts
                            typed_config:
                              "@type": type.googleapis.com/envoy.extensions.retry.host.previous_hosts.v3.PreviousHostsPredicate
                      # The default timeout of 15 s would override a caller's longer deadline.
                      routes:
                        - match: {prefix: /cellplan.v1.ClusteringService/}
                          route: {cluster: clustering, timeout: 0s}
                        - match: {prefix: /cellplan.v1.AssignmentService/}
                          route: {cluster: assignment, timeout: 0s}
                        - match: {prefix: /grpc.health.v1.Health/}
                          route: {cluster_header: x-cellplan-service, timeout: 0s}
                        - match: {prefix: /grpc.reflection.}
                          route: {cluster: clustering, timeout: 0s}
                          request_headers_to_add:
                            - header: {key: x-cellplan-gateway, value: "1"}
                http_filters:
                  # GET /ready is 200 while each service has a healthy replica.
                  - name: envoy.filters.http.health_check
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.health_check.v3.HealthCheck
                      pass_through_mode: false
                      headers:
                        - {name: ":path", string_match: {exact: /ready}}
                      cluster_min_healthy_percentages:
                        clustering: {value: 1}
                        assignment: {value: 1}
                  # The transcoder's own limit is only on the text that it has yet to read.
                  - name: envoy.filters.http.body_size_limit
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.body_size_limit.v3.BodySizeLimit
                      max_request_bytes: 268435456
                  - name: envoy.filters.http.lua
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.lua.v3.Lua
                      default_source_code: {filename: /etc/envoy/requests.lua}
                  - name: envoy.filters.http.grpc_json_transcoder
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.grpc_json_transcoder.v3.GrpcJsonTranscoder
                      proto_descriptor: /etc/envoy/contract.binpb
                      services: [cellplan.v1.ClusteringService, cellplan.v1.AssignmentService]
                      auto_mapping: true
                      convert_grpc_status: true
                      print_options:
                        preserve_proto_field_names: true
                        always_print_primitive_fields: true
                      request_validation_options:
                        reject_unknown_method: true
                        reject_unknown_query_parameters: true
                      max_request_body_size: 268435456
                      max_response_body_size: 536870912
                  - name: envoy.filters.http.router
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router
                      suppress_envoy_headers: true

  clusters:
    - name: clustering
      load_assignment:
        cluster_name: clustering
        endpoints:
          - lb_endpoints:
              - endpoint: {address: {socket_address: {address: clustering, port_value: 50051}}}
      # The name has an address for each replica. Asking often puts a new one to work at once.
      cluster_type: &replicas
        name: envoy.clusters.dns
        typed_config:
          "@type": type.googleapis.com/envoy.extensions.clusters.dns.v3.DnsCluster
          dns_refresh_rate: 1s
          dns_lookup_family: V4_PREFERRED
      ignore_health_on_host_removal: true
      connect_timeout: 2s
      transport_socket: *to_services
      typed_extension_protocol_options: &http2
        envoy.extensions.upstreams.http.v3.HttpProtocolOptions:
          "@type": type.googleapis.com/envoy.extensions.upstreams.http.v3.HttpProtocolOptions
          explicit_http_config:
            http2_protocol_options:
              connection_keepalive: {interval: 10s, timeout: 20s}
      load_balancing_policy: &least_requests
        policies:
          - typed_extension_config:
              name: envoy.load_balancing_policies.least_request
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.load_balancing_policies.least_request.v3.LeastRequest
                # By default it compares two replicas drawn at random, which may both be the busy one.
                selection_method: FULL_SCAN
      # Never fall back on replicas that are warming up or draining.
      common_lb_config: &healthy_only
        healthy_panic_threshold: {value: 0}
      # By default only three calls may be retried at once, and a killed replica may have had more.
      circuit_breakers: &breakers
        thresholds:
          - max_retries: 256
      health_checks: &health_checks
        - grpc_health_check: {}
          timeout: 5s
          interval: 1s
          # Or else an idle stack would notice a replica's recovery only after a minute.
          no_traffic_interval: 1s
          unhealthy_threshold: 3
          healthy_threshold: 1

    - name: assignment
      load_assignment:
        cluster_name: assignment
        endpoints:
          - lb_endpoints:
              - endpoint: {address: {socket_address: {address: assignment, port_value: 50051}}}
      cluster_type: *replicas
      ignore_health_on_host_removal: true
      connect_timeout: 2s
      transport_socket: *to_services
      typed_extension_protocol_options: *http2
      load_balancing_policy: *least_requests
      common_lb_config: *healthy_only
      circuit_breakers: *breakers
      health_checks: *health_checks
