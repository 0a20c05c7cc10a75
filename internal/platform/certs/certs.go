// Package certs explains why a server's TLS certificate was refused.
package certs

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
)

// Refused reports whether an error means that a server's certificate could not be verified.
func Refused(err error) bool {
	_, refused := errors.AsType[*tls.CertificateVerificationError](err)
	return refused
}

// Explain adds the server, its certificate and the remedy to a refusal. It returns any other error as it is.
func Explain(err error, server string) error {
	refusal, refused := errors.AsType[*tls.CertificateVerificationError](err)
	if !refused || len(refusal.UnverifiedCertificates) == 0 {
		return err
	}
	issuer := refusal.UnverifiedCertificates[0].Issuer.String()
	return fmt.Errorf("the certificate of %s, issued by %.80q, is not trusted (%w): %s",
		server, issuer, refusal.Err, remedy(refusal.Err))
}

func remedy(cause error) string {
	if _, wrongName := errors.AsType[x509.HostnameError](cause); wrongName {
		return "connect by a host name that the certificate lists"
	}
	if invalid, is := errors.AsType[x509.CertificateInvalidError](cause); is && invalid.Reason == x509.Expired {
		return "renew the certificate, or correct this machine's clock"
	}
	return "save its authority's certificate as a .crt file in /usr/local/share/ca-certificates, " +
		"run update-ca-certificates, and restart Goodfaith"
}
