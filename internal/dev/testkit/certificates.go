package testkit

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// Authority signs certificates for test servers. TLS checks them against the real clock.
type Authority struct{ root tls.Certificate }

// NewAuthority makes an authority that nothing trusts.
func NewAuthority(name string) (*Authority, error) {
	root, err := sign(&x509.Certificate{
		Subject: pkix.Name{CommonName: name}, NotAfter: time.Now().AddDate(1, 0, 0),
		IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign,
	}, nil)
	return &Authority{root}, err
}

// Trust adds the authority to this process's system roots. Go loads them once, so call it from TestMain.
func (a *Authority) Trust() error {
	file, err := os.CreateTemp("", "gf-authority-")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(a.PEM())
	if err := errors.Join(err, file.Close(), os.Setenv("SSL_CERT_FILE", file.Name())); err != nil {
		return err
	}
	_, err = x509.SystemCertPool()
	return errors.Join(err, os.Unsetenv("SSL_CERT_FILE"))
}

// PEM returns the authority's own certificate.
func (a *Authority) PEM() []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: a.root.Leaf.Raw})
}

// Issue returns the settings of a server whose certificate is for a name or an IP address. A negative lifetime makes a
// certificate that has expired.
func (a *Authority) Issue(t testing.TB, host string, lifetime time.Duration) *tls.Config {
	t.Helper()
	template := &x509.Certificate{Subject: pkix.Name{CommonName: host}, NotAfter: time.Now().Add(lifetime)}
	if ip := net.ParseIP(host); ip != nil {
		template.IPAddresses = []net.IP{ip}
	} else {
		template.DNSNames = []string{host}
	}
	return &tls.Config{Certificates: []tls.Certificate{Checked(sign(template, &a.root))(t)}}
}

// sign makes a self-signed certificate if issuer is nil.
func sign(template *x509.Certificate, issuer *tls.Certificate) (tls.Certificate, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return tls.Certificate{}, err
	}
	if issuer == nil {
		issuer = &tls.Certificate{Leaf: template, PrivateKey: key}
	}
	template.NotBefore = time.Now().AddDate(-1, 0, 0)
	der, err := x509.CreateCertificate(rand.Reader, template, issuer.Leaf, &key.PublicKey, issuer.PrivateKey)
	if err != nil {
		return tls.Certificate{}, err
	}
	leaf, err := x509.ParseCertificate(der)
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key, Leaf: leaf}, err
}

// MariaDBFlags saves a server's certificate and key, and returns the flags with which MariaDB uses them.
func MariaDBFlags(t testing.TB, server *tls.Config) []string {
	t.Helper()
	certificate, path := server.Certificates[0], filepath.Join(t.TempDir(), "server.pem")
	key := Checked(x509.MarshalPKCS8PrivateKey(certificate.PrivateKey))(t)
	both := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Leaf.Raw}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...)
	Must(t, os.WriteFile(path, both, 0o600))
	return []string{"--ssl-cert=" + path, "--ssl-key=" + path}
}
