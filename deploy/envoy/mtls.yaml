# Follows tls.yaml, and defines the clients' socket anew so that they must show a certificate.
!ignore mutual:
  - &to_clients
    name: envoy.transport_sockets.tls
    typed_config:
      "@type": type.googleapis.com/envoy.extensions.transport_sockets.tls.v3.DownstreamTlsContext
      require_client_certificate: true
      common_tls_context:
        alpn_protocols: [h2, http/1.1]
        tls_certificates:
          - certificate_chain: {filename: /etc/cellplan/public/tls.crt}
            private_key: {filename: /etc/cellplan/public/tls.key}
        validation_context:
          trusted_ca: {filename: /etc/cellplan/public/ca.crt}
