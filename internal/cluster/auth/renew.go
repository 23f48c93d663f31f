package auth

import (
	"context"
	"crypto/x509"
	"errors"
	"time"

	"google.golang.org/grpc/attributes"
	"google.golang.org/grpc/resolver"
)

// renewalCheck is how often an open connection looks for a new certificate.
const renewalCheck = time.Second

// A renewer moves a caller's later calls to a new connection when its
// certificate changes, since TLS shows one only in the handshake.
//
// It stands in for the resolver that wire.Dial names, and tags the address with
// the certificate. gRPC takes a new tag for a new address: it dials that, and
// closes the old connection once the calls on it have ended.
type renewer struct{ own *Credentials }

type certificateKey struct{}

func (renewer) Scheme() string { return "passthrough" }

func (r renewer) Build(target resolver.Target, conn resolver.ClientConn, _ resolver.BuildOptions) (resolver.Resolver, error) {
	var shown string
	update := func() {
		certificate := string(r.own.pair.get().Certificate[0])
		if certificate == shown {
			return
		}
		shown = certificate
		address := resolver.Address{Addr: target.Endpoint(), Attributes: attributes.New(certificateKey{}, certificate)}
		_ = conn.UpdateState(resolver.State{Addresses: []resolver.Address{address}}) // Only an empty list is refused.
	}
	update()
	ctx, stop := context.WithCancel(context.Background())
	go func() {
		for {
			select {
			case <-time.After(renewalCheck):
				update()
			case <-ctx.Done():
				return
			}
		}
	}()
	return renewal{stop}, nil
}

// A renewal is one connection's watch on the certificate.
type renewal struct{ stop context.CancelFunc }

func (renewal) ResolveNow(resolver.ResolveNowOptions) {}

func (r renewal) Close() { r.stop() }

// Expiry returns when the present certificate ends, or the zero time without one.
func (c *Credentials) Expiry() time.Time {
	if pair := c.pair.get(); pair != nil && pair.Leaf != nil {
		return pair.Leaf.NotAfter
	}
	return time.Time{}
}

// outOfDate reports whether a certificate was refused for its dates.
func outOfDate(err error) bool {
	invalid, ok := errors.AsType[x509.CertificateInvalidError](err)
	return ok && invalid.Reason == x509.Expired
}
