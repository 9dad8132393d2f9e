# The gateway: one address for all services, in gRPC and in JSON.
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

# It can stop the gateway, so only start.sh may reach it. The listener `monitor` shows two pages.
admin:
  address:
    socket_address: &admin {address: 127.0.0.1, port_value: 9902}
  ignore_global_conn_limit: true
  allow_paths:
    - exact: /ready
    - prefix: /stats
    - exact: /healthcheck/fail
    - prefix: /drain_listeners

application_log_config:
  log_format:
    json_format: {event: "%j", level: "%l", timestamp: "%Y-%m-%dT%T.%e%z"}

# Bodies are held in memory, so turn calls away well before the container's limit of 4 GiB.
# Writing the largest answer as JSON takes more again, in one step that nothing interrupts.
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
      traffic_direction: INBOUND  # Which is what start.sh closes.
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
                http_protocol_options: {accept_http_10: true, default_host_for_http_10: gateway}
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
                          path: "%PATH(NQ:ORIG_OR_PATH)%"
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
                    # A deadline reads the same whether the gateway or a replica notices it first.
                    - filter:
                        status_code_filter:
                          comparison: {op: EQ, value: {default_value: 504, runtime_key: too_late}}
                      body_format_override:
                        content_type: application/json
                        text_format_source:
                          inline_string: '{"code":4,"message":"Deadline Exceeded","details":[]}'
                route_config:
                  virtual_hosts:
                    - name: cellplan
                      domains: ["*"]
                      # A request can be retried only if a copy of it fits here.
                      request_body_buffer_limit: 268435456
                      # Calls are stateless, so any that has no answer yet may go to another replica.
                      # While all are full, this goes on for about two minutes.
                      retry_policy:
                        retry_on: &setbacks connect-failure,refused-stream,reset,unavailable,cancelled,retriable-headers
                        retriable_headers: [&busy {name: x-cellplan-busy, present_match: true}]
                        num_retries: &retries 240
                        retry_back_off: &pauses {base_interval: 0.025s, max_interval: 1s}
                        # A dead replica looks idle, so it takes many draws to come upon a busy one.
                        host_selection_retry_max_attempts: &draws 10000
                        retry_host_predicate: &elsewhere
                          - name: envoy.retry_host_predicates.previous_hosts
                            typed_config:
                              "@type": type.googleapis.com/envoy.extensions.retry.host.previous_hosts.v3.PreviousHostsPredicate
                      # The default timeout of 15 s would override a caller's longer deadline.
                      # That is kept here as well, since a replica counts it afresh at each try.
                      routes:
                        - match: {prefix: /cellplan.v1.ClusteringService/, grpc: {}}
                          route:
                            cluster: clustering
                            timeout: 0s
                            max_stream_duration: &callers_deadline {grpc_timeout_header_max: 0s}
                        - match: {prefix: /cellplan.v1.AssignmentService/, grpc: {}}
                          route:
                            cluster: assignment
                            timeout: 0s
                            max_stream_duration: *callers_deadline
                        # JSON gets this far only for a method that exists. So a replica that does
                        # not know it (status 12) is an older one, in the course of an upgrade.
                        - match: {prefix: /cellplan.v1.ClusteringService/}
                          route:
                            cluster: clustering
                            timeout: 0s
                            max_stream_duration: *callers_deadline
                            retry_policy: &past_older_replicas
                              retry_on: *setbacks
                              retriable_headers: [*busy, {name: grpc-status, string_match: {exact: "12"}}]
                              num_retries: *retries
                              retry_back_off: *pauses
                              host_selection_retry_max_attempts: *draws
                              retry_host_predicate: *elsewhere
                        - match: {prefix: /cellplan.v1.AssignmentService/}
                          route:
                            cluster: assignment
                            timeout: 0s
                            max_stream_duration: *callers_deadline
                            retry_policy: *past_older_replicas
                        # A call that reached a replica may have made a job, and is not tried again.
                        - match: {prefix: /cellplan.v1.JobService/, grpc: {}}
                          route: &to_jobs
                            cluster: jobs
                            timeout: 0s
                            max_stream_duration: *callers_deadline
                            retry_policy:
                              retry_on: connect-failure,refused-stream,reset-before-request,retriable-headers
                              retriable_headers: [*busy]
                              num_retries: *retries
                              retry_back_off: *pauses
                              host_selection_retry_max_attempts: *draws
                              retry_host_predicate: *elsewhere
                        - match: {prefix: /cellplan.v1.ScenarioService/, grpc: {}}
                          route: *to_jobs
                        # The jobs service speaks HTTP itself. Here a key or a version makes every try safe.
                        - match:
                            safe_regex: {regex: '/|/openapi\.json|/page/.*|/v1/(plans|scenarios).*'}
                          route:
                            cluster: jobs_http
                            timeout: 0s
                            retry_policy:
                              retry_on: connect-failure,reset
                              num_retries: 10
                              retry_back_off: *pauses
                              host_selection_retry_max_attempts: *draws
                              retry_host_predicate: *elsewhere
                          request_headers_to_add:
                            - header: {key: x-cellplan-call, value: "%UNIQUE_ID%"}
                              append_action: OVERWRITE_IF_EXISTS_OR_ADD
                          typed_per_filter_config:
                            envoy.filters.http.grpc_json_transcoder:
                              "@type": type.googleapis.com/envoy.config.route.v3.FilterConfig
                              disabled: true
                        - match: {prefix: /grpc.health.v1.Health/}
                          route: {cluster_header: x-cellplan-service, timeout: 0s}
                        - match: {prefix: /grpc.reflection.}
                          route: {cluster: clustering, timeout: 0s}
                          request_headers_to_add:
                            - header: {key: x-cellplan-gateway, value: "1"}
                http_filters:
                  # GET /ready is 200 while each solver has a healthy replica.
                  - name: envoy.filters.http.health_check
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.health_check.v3.HealthCheck
                      pass_through_mode: false
                      headers:
                        - {name: ":path", string_match: {exact: /ready}}
                      cluster_min_healthy_percentages:
                        clustering: {value: 1}
                        assignment: {value: 1}
                  - name: envoy.filters.http.body_size_limit
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.body_size_limit.v3.BodySizeLimit
                      max_request_bytes: 268435456
                  - name: envoy.filters.http.lua
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.lua.v3.Lua
                      default_source_code: {filename: /etc/envoy/requests.lua}
                  # It wraps a request for the replica to parse, and writes the answer as JSON.
                  - name: envoy.filters.http.grpc_json_transcoder
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.grpc_json_transcoder.v3.GrpcJsonTranscoder
                      proto_descriptor: /etc/envoy/contract.binpb
                      services: [cellplan.v1.json.ClusteringService, cellplan.v1.json.AssignmentService]
                      match_incoming_request_route: true
                      ignore_unknown_query_parameters: true  # The replica reads those too.
                      convert_grpc_status: true
                      print_options:
                        preserve_proto_field_names: true
                        always_print_primitive_fields: true
                      request_validation_options:
                        reject_unknown_method: true
                      max_request_body_size: 268435456
                      max_response_body_size: 536870912
                  - &router
                    name: envoy.filters.http.router
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router
                      suppress_envoy_headers: true

    - name: monitor
      address:
        socket_address: {address: 0.0.0.0, port_value: 9901}
      # Probes must be answered however loaded the gateway is.
      ignore_global_conn_limit: true
      bypass_overload_manager: true
      filter_chains:
        - filters:
            - name: envoy.filters.network.http_connection_manager
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
                stat_prefix: monitor
                http_protocol_options: {accept_http_10: true, default_host_for_http_10: gateway}
                route_config:
                  virtual_hosts:
                    - name: monitor
                      domains: ["*"]
                      routes:
                        - {match: {path: /ready}, route: {cluster: admin}}
                        - {match: {path: /stats/prometheus}, route: {cluster: admin}}
                        - {match: {prefix: /}, direct_response: {status: 403}}
                http_filters: [*router]

  clusters:
    - name: admin
      load_assignment:
        cluster_name: admin
        endpoints:
          - lb_endpoints:
              - endpoint: {address: {socket_address: *admin}}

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
                # The default of two draws often finds only busy replicas. FULL_SCAN leaves nothing
                # to chance, and so sends each retry back to the replica that has just failed.
                choice_count: 12
      # Never fall back on replicas that are warming up or draining.
      common_lb_config: &healthy_only
        healthy_panic_threshold: {value: 0}
      # By default only three calls may be retried at once.
      circuit_breakers: &breakers
        thresholds:
          - max_retries: 1024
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

    - name: jobs
      load_assignment:
        cluster_name: jobs
        endpoints:
          - lb_endpoints:
              - endpoint: {address: {socket_address: {address: jobs, port_value: 50051}}}
      cluster_type: *replicas
      ignore_health_on_host_removal: true
      connect_timeout: 2s
      transport_socket: *to_services
      typed_extension_protocol_options: *http2
      common_lb_config: *healthy_only
      circuit_breakers: *breakers
      health_checks: *health_checks

    - name: jobs_http
      load_assignment:
        cluster_name: jobs_http
        endpoints:
          - lb_endpoints:
              - endpoint: {address: {socket_address: {address: jobs, port_value: 8081}}}
      cluster_type: *replicas
      ignore_health_on_host_removal: true
      connect_timeout: 2s
      transport_socket: *to_services
      typed_extension_protocol_options:
        envoy.extensions.upstreams.http.v3.HttpProtocolOptions:
          "@type": type.googleapis.com/envoy.extensions.upstreams.http.v3.HttpProtocolOptions
          common_http_protocol_options: {idle_timeout: 60s}
          explicit_http_config: {http_protocol_options: {}}
      common_lb_config: *healthy_only
      circuit_breakers: *breakers
      health_checks:
        - http_health_check: {path: /ready}
          timeout: 5s
          interval: 1s
          no_traffic_interval: 1s
          unhealthy_threshold: 3
          healthy_threshold: 1
