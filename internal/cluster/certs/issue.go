package certs

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

const (
	day           = 24 * time.Hour
	authorityLife = 3650 * day
	// leafLife is within the 825 days that Apple's systems accept.
	leafLife = 730 * day
	// skew allows for a machine whose clock is behind.
	skew = time.Hour
)

// hosts are the names and addresses that a certificate is good for.
type hosts struct {
	names []string
	ips   []net.IP
}

func loopback() hosts {
	return hosts{[]string{"localhost"}, []net.IP{net.IPv4(127, 0, 0, 1), net.IPv6loopback}}
}

var dnsName = lazy.Regexp(`^(\*\.)?(\w([\w-]{0,61}\w)?\.)*\w([\w-]{0,61}\w)?$`)

// parseHosts adds names to loopback's.
func parseHosts(names []string) (hosts, error) {
	const longest = 253
	h := loopback()
	for _, given := range names {
		name := strings.TrimSuffix(strings.ToLower(given), ".")
		switch ip := net.ParseIP(strings.Trim(name, "[]")); {
		case ip != nil:
			if !slices.ContainsFunc(h.ips, ip.Equal) {
				h.ips = append(h.ips, ip)
			}
		case len(name) > longest || !dnsName().MatchString(name):
			return hosts{}, fmt.Errorf("%q is not a host; give a DNS name, a wildcard such as *.example.org, or an IP address, with no port", given)
		case !slices.Contains(h.names, name):
			h.names = append(h.names, name)
		}
	}
	return h, nil
}

func authorityTemplate() *x509.Certificate {
	return &x509.Certificate{
		Subject:  pkix.Name{CommonName: "Croupier CA " + rand.Text()[:8]},
		NotAfter: time.Now().Add(authorityLife),
		KeyUsage: x509.KeyUsageCertSign,
		IsCA:     true, MaxPathLenZero: true,
	}
}

func leafTemplate(role string, reachable hosts, authority *x509.Certificate) *x509.Certificate {
	template := &x509.Certificate{
		Subject:     pkix.Name{CommonName: "Croupier " + role, OrganizationalUnit: []string{role}},
		NotAfter:    slices.MinFunc([]time.Time{time.Now().Add(leafLife), authority.NotAfter}, time.Time.Compare),
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth},
	}
	switch role {
	case Client:
		return template
	case Worker:
		// A worker serves --http, but must not pass for a coordinator.
		reachable = loopback()
	}
	template.ExtKeyUsage = append(template.ExtKeyUsage, x509.ExtKeyUsageServerAuth)
	template.DNSNames, template.IPAddresses = reachable.names, reachable.ips
	return template
}

// issue writes a new key and its certificate, signed by authority, or by itself
// if that is nil.
func issue(dir, name string, template *x509.Certificate, authority *tls.Certificate) error {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return err
	}
	template.NotBefore, template.BasicConstraintsValid = time.Now().Add(-skew), true
	if authority == nil {
		authority = &tls.Certificate{Leaf: template, PrivateKey: key}
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, authority.Leaf, key.Public(), authority.PrivateKey)
	if err != nil {
		return err
	}
	private, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return err
	}
	certificatePath, keyPath := pairPaths(dir, name)
	if err := replace(keyPath, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private}), 0o600); err != nil {
		return err
	}
	return replace(certificatePath, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}), 0o644)
}

func loadAuthority(certificatePath, keyPath string) (*tls.Certificate, error) {
	authority, err := tls.LoadX509KeyPair(certificatePath, keyPath)
	switch {
	case err != nil:
		return nil, err
	case !authority.Leaf.IsCA:
		return nil, errors.New("its certificate is not a CA's")
	case time.Now().After(authority.Leaf.NotAfter):
		return nil, errors.New("it has expired")
	}
	return &authority, nil
}
