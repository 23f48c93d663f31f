package auth

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"sync/atomic"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/croupier-sim/croupier/internal/cluster/wire"
)

// DialOptions present these credentials to a coordinator.
func (c *Credentials) DialOptions() []grpc.DialOption {
	options := []grpc.DialOption{grpc.WithTransportCredentials(transport{insecure.NewCredentials(), c})}
	if c.token != nil {
		options = append(options, grpc.WithPerRPCCredentials(bearer{c.token}))
	}
	if c.pair != nil {
		options = append(options, grpc.WithResolvers(renewer{c}))
	}
	return options
}

// A bearer sends the token with each call.
type bearer struct{ token *watched[string] }

func (b bearer) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	return map[string]string{"authorization": "Bearer " + b.token.get()}, nil
}

// RequireTransportSecurity leaves that to transport, which knows the host.
func (bearer) RequireTransportSecurity() bool { return false }

// A transport chooses between TLS and plain text for each connection, with the
// files as they are then.
type transport struct {
	credentials.TransportCredentials // Plain text.
	own                              *Credentials
}

func (t transport) Clone() credentials.TransportCredentials { return t }

func (t transport) ClientHandshake(ctx context.Context, authority string, raw net.Conn) (net.Conn, credentials.AuthInfo, error) {
	if !t.own.encrypts(authority, raw.RemoteAddr().String()) {
		return t.TransportCredentials.ClientHandshake(ctx, authority, &plainConn{Conn: raw})
	}
	conn, info, err := credentials.NewTLS(t.own.clientTLS()).ClientHandshake(ctx, authority, raw)
	if err != nil {
		return nil, nil, wire.NameProxy(raw, t.own.explain(err))
	}
	return conn, info, nil
}

// encrypts reports whether a connection that was dialled as one address, and
// reached another, needs TLS.
func (c *Credentials) encrypts(dialled, reached string) bool {
	local := func(address string) bool {
		host, _, err := net.SplitHostPort(address)
		return err == nil && Loopback(host)
	}
	if c.pair != nil || c.roots != nil {
		return true
	}
	return c.token != nil && !c.config.Insecure && (!local(dialled) || !local(reached))
}

func (c *Credentials) clientTLS() *tls.Config {
	config := &tls.Config{
		MinVersion: tls.VersionTLS12,
		RootCAs:    c.roots.get(),
		// This runs after the usual verification, not in its place.
		VerifyConnection: func(state tls.ConnectionState) error {
			if roleOf(state.PeerCertificates[0]) != Peer {
				return errors.New("the server shows a worker's or a client's certificate; start it with a coordinator's --tls-cert")
			}
			return nil
		},
	}
	if c.pair != nil {
		config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return c.pair.get(), nil }
	}
	return config
}

// explain adds the remedy to a failed handshake.
func (c *Credentials) explain(err error) error {
	if outOfDate(err) {
		return fmt.Errorf("%w; renew the coordinator's certificate, as 'croupier certs' does, or correct this machine's clock", err)
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return fmt.Errorf("%w; give the CA that signed the coordinator's certificate with --tls-ca, and dial a name that the certificate lists", err)
	}
	if _, ok := errors.AsType[tls.RecordHeaderError](err); !ok {
		return err
	}
	if c.pair == nil && c.roots == nil {
		return errors.New("the coordinator does not speak TLS, and a token is not sent in clear text beyond loopback; start it with --tls-cert and --tls-key, or give --insecure")
	}
	return errors.New("the coordinator does not speak TLS; start it with --tls-cert and --tls-key, or leave out the --tls flags here")
}

// A plainConn explains a server that hangs up without a word, as one that
// expects TLS does.
type plainConn struct {
	net.Conn
	heard atomic.Bool
}

func (p *plainConn) Read(data []byte) (int, error) {
	n, err := p.Conn.Read(data)
	if n > 0 {
		p.heard.Store(true)
	}
	return n, p.explain(err)
}

func (p *plainConn) Write(data []byte) (int, error) {
	n, err := p.Conn.Write(data)
	return n, p.explain(err)
}

func (p *plainConn) explain(err error) error {
	if err == nil || p.heard.Load() {
		return err
	}
	return fmt.Errorf("%w; if the coordinator uses TLS, give its CA with --tls-ca", err)
}
