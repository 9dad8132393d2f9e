# TLS to clients. Between the gateway and the services it is always mutual.
!ignore sockets:
  - &to_clients
    name: envoy.transport_sockets.tls
    typed_config:
      "@type": type.googleapis.com/envoy.extensions.transport_sockets.tls.v3.DownstreamTlsContext
      common_tls_context:
        alpn_protocols: [h2, http/1.1]
        tls_certificates:
          - certificate_chain: {filename: /etc/cellplan/public/tls.crt}
            private_key: {filename: /etc/cellplan/public/tls.key}
  - &to_services
    name: envoy.transport_sockets.tls
    typed_config:
      "@type": type.googleapis.com/envoy.extensions.transport_sockets.tls.v3.UpstreamTlsContext
      common_tls_context:
        alpn_protocols: [h2]
        tls_certificates:
          - certificate_chain: {filename: /etc/cellplan/internal/tls.crt}
            private_key: {filename: /etc/cellplan/internal/tls.key}
        validation_context:
          trusted_ca: {filename: /etc/cellplan/internal/ca.crt}
          match_typed_subject_alt_names:
            - {san_type: DNS, matcher: {exact: cellplan.internal}}
