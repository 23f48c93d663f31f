package auth

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"strings"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/status"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// Exposure returns what a server with these credentials lacks to be safe beyond
// loopback, or nil.
func (c *Credentials) Exposure() error {
	const (
		encryption = "TLS (--tls-cert and --tls-key)"
		identity   = "a token (--token-file) or client certificates (--tls-ca)"
	)
	switch anonymous := c.token == nil && c.roots == nil; {
	case c.pair == nil && anonymous:
		return errors.New(encryption + " and either " + identity)
	case c.pair == nil:
		return errors.New(encryption)
	case anonymous:
		return errors.New(identity)
	}
	return nil
}

// ServerTLS returns a listener's settings, or nil for plain text.
//
// The handshake proves only that a client holds its certificate's key. Trust in
// the certificate is judged at each call, so that a probe needs none, a refusal
// can give its reason, and a changed CA applies to open connections too.
func (c *Credentials) ServerTLS() *tls.Config {
	if c.pair == nil {
		return nil
	}
	config := &tls.Config{
		MinVersion:     tls.VersionTLS12,
		GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return c.pair.get(), nil },
	}
	if c.roots != nil {
		config.ClientAuth = tls.RequestClientCert
		// A resumed session would bring back the certificate that began it.
		config.SessionTicketsDisabled = true
	}
	return config
}

// ServerOptions guard every service of a gRPC server.
func (c *Credentials) ServerOptions() []grpc.ServerOption {
	options := []grpc.ServerOption{
		grpc.ChainUnaryInterceptor(func(ctx context.Context, request any, info *grpc.UnaryServerInfo, handler grpc.UnaryHandler) (any, error) {
			switch who, err := c.admitCall(ctx, info.FullMethod); {
			case err != nil:
				return nil, err
			case who.role == User:
				return c.callAs(ctx, who, request, handler)
			}
			return handler(ctx, request)
		}),
		grpc.ChainStreamInterceptor(func(server any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handler grpc.StreamHandler) error {
			switch who, err := c.admitCall(stream.Context(), info.FullMethod); {
			case err != nil:
				return err
			case who.role == User:
				return c.streamAs(who, server, stream, handler)
			}
			return handler(server, stream)
		}),
	}
	if config := c.ServerTLS(); config != nil {
		options = append(options, grpc.Creds(outsideTLS{credentials.NewTLS(config), c}))
	}
	return options
}

var (
	errUserManages = status.Error(codes.PermissionDenied, "permission denied: a user's token cannot manage the cluster; give the main token with --token-file")
	errUserWorks   = status.Error(codes.PermissionDenied, "permission denied: a user's token cannot run a worker, which could alter everyone's results; give the worker token with --token-file")
)

// admitCall returns who makes a call, or a gRPC status if they may not.
func (c *Credentials) admitCall(ctx context.Context, method string) (caller, error) {
	need, who := roleFor(method), caller{}
	authorization, keys := splitBehalf(metadata.ValueFromIncomingContext(ctx, "authorization"))
	var err error
	switch {
	case need == Anyone:
		return who, nil
	case len(keys) > 0:
		who, err = c.admitOnBehalf(ctx, need, authorization, keys)
	case isInside(ctx) && need <= Manager:
		who.role = Manager
	default:
		who, err = c.admitOutsider(ctx, need, authorization)
	}
	if err == nil && who.role == User && serviceOf(method) == pb.WorkerService_ServiceDesc.ServiceName {
		err = errUserWorks
	}
	return who, err
}

// admitOnBehalf admits a user's call that a peer, or this process's dashboard, passes on.
func (c *Credentials) admitOnBehalf(ctx context.Context, need Role, authorization, keys []string) (caller, error) {
	if !isInside(ctx) {
		_, err := c.admitOutsider(ctx, Peer, authorization)
		if status.Code(err) == codes.PermissionDenied {
			err = status.Error(codes.PermissionDenied, "permission denied: only a coordinator may call on a user's behalf")
		}
		if err != nil {
			return caller{}, err
		}
	}
	switch who, known := c.user(keys[0]); {
	case !known || len(keys) > 1:
		return caller{}, status.Error(codes.Unauthenticated, "unauthenticated: the user's token is not in this member's --users-file")
	case need > User:
		return caller{}, errUserManages
	default:
		return who, nil
	}
}

func isInside(ctx context.Context) bool {
	from, ok := peer.FromContext(ctx)
	if ok {
		_, ok = from.Addr.(insideAddr)
	}
	return ok
}

// admitOutsider is admit for a call that came over the network.
func (c *Credentials) admitOutsider(ctx context.Context, need Role, authorization []string) (caller, error) {
	var began handshake
	if from, ok := peer.FromContext(ctx); ok {
		began, _ = from.AuthInfo.(handshake)
	}
	chain := began.State.PeerCertificates
	who, err := c.admit(need, authorization, chain)
	if err != nil && began.accepted && !c.accepts(chain) {
		// The certificate has lapsed since the handshake, and the caller may hold a
		// new one. Hanging up makes it dial again, to be admitted or told why not.
		_ = began.conn.Close()
		return caller{}, status.Error(codes.Unavailable, "the certificate that opened this connection has lapsed; connect again")
	}
	return who, err
}

// accepts reports whether a caller with this chain could be admitted now.
func (c *Credentials) accepts(chain []*x509.Certificate) bool {
	_, err := c.certificateRole(chain)
	return err == nil
}

// admit returns a gRPC status unless both the caller's token and its
// certificate allow the role.
func (c *Credentials) admit(need Role, authorization []string, chain []*x509.Certificate) (caller, error) {
	if need == Anyone {
		return caller{}, nil
	}
	who, err := c.bearerOf(authorization)
	return who, c.allow(need, who.role, err, chain)
}

// allow is admit once the token is judged. A bad certificate is reported first.
func (c *Credentials) allow(need, byToken Role, tokenErr error, chain []*x509.Certificate) error {
	switch byCertificate, err := c.certificateRole(chain); {
	case err != nil:
		return err
	case tokenErr != nil:
		return tokenErr
	case need == nobody:
		return status.Error(codes.PermissionDenied, "permission denied: no role may call this service")
	case byToken < need && byToken == User:
		return errUserManages
	case byToken < need:
		return status.Error(codes.PermissionDenied, "permission denied: the worker token is for workers only; give the main token with --token-file")
	case byCertificate < need && need == Peer:
		return status.Error(codes.PermissionDenied, "permission denied: only a coordinator's certificate may join the cluster; give one with --tls-cert and --tls-key")
	case byCertificate < need:
		return status.Error(codes.PermissionDenied, "permission denied: a worker's certificate is for workers only; give a client's with --tls-cert and --tls-key")
	}
	return nil
}

// certificateRole returns the most that a caller's chain allows. Where none is
// required, an untrusted one counts as none.
func (c *Credentials) certificateRole(chain []*x509.Certificate) (Role, error) {
	if c.roots == nil || c.pair == nil {
		return Peer, nil
	}
	switch err := c.verify(chain); {
	case err == nil:
		return roleOf(chain[0]), nil
	case c.token != nil && !c.config.RequireClientCert:
		return Peer, nil
	case outOfDate(err):
		return Anyone, status.Errorf(codes.Unauthenticated, "unauthenticated: %v; renew the certificate in --tls-cert, as 'croupier certs' does", err)
	default:
		return Anyone, status.Errorf(codes.Unauthenticated, "unauthenticated: %v; give a client certificate signed by the cluster's CA with --tls-cert and --tls-key", err)
	}
}

func (c *Credentials) verify(chain []*x509.Certificate) error {
	if len(chain) == 0 {
		return errors.New("a certificate is required")
	}
	options := x509.VerifyOptions{Roots: c.roots.get(), Intermediates: x509.NewCertPool(), KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}}
	for _, certificate := range chain[1:] {
		options.Intermediates.AddCert(certificate)
	}
	_, err := chain[0].Verify(options)
	return err
}

// bearerOf returns who a caller is by its Authorization headers.
func (c *Credentials) bearerOf(authorization []string) (caller, error) {
	if c.token == nil {
		return caller{role: Peer}, nil
	}
	if len(authorization) == 0 {
		return caller{}, status.Error(codes.Unauthenticated, "unauthenticated: a token is required; give it with --token-file")
	}
	scheme, token, _ := strings.Cut(authorization[0], " ")
	token = strings.TrimSpace(token)
	if len(authorization) == 1 && strings.EqualFold(scheme, "Bearer") && token != "" {
		// Should a reload make two tokens equal, the lesser role wins.
		user, listed := c.user(keyOf(token))
		switch main, worker := sameToken(token, c.token.get()), sameToken(token, c.workerToken.get()); {
		case worker:
			return caller{role: Worker}, nil
		case listed:
			return user, nil
		case main:
			return caller{role: Peer}, nil
		}
	}
	if c.users != nil {
		return caller{}, status.Error(codes.Unauthenticated, "unauthenticated: the token is wrong, or has been revoked; give your present one with --token-file")
	}
	return caller{}, status.Error(codes.Unauthenticated, "unauthenticated: the token is wrong; give the cluster's own with --token-file")
}

// sameToken compares hashes, so that its time reveals not even a length.
func sameToken(a, b string) bool {
	x, y := sha256.Sum256([]byte(a)), sha256.Sum256([]byte(b))
	return subtle.ConstantTimeCompare(x[:], y[:]) == 1
}
