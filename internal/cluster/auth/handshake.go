package auth

import (
	"net"

	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
)

// outsideTLS asks a handshake of every connection but those from inside.
type outsideTLS struct {
	credentials.TransportCredentials
	own *Credentials
}

func (t outsideTLS) Clone() credentials.TransportCredentials { return t }

func (t outsideTLS) ServerHandshake(raw net.Conn) (net.Conn, credentials.AuthInfo, error) {
	if _, inside := raw.(insideConn); inside {
		return insecure.NewCredentials().ServerHandshake(raw)
	}
	conn, info, err := t.TransportCredentials.ServerHandshake(raw)
	secured, ok := info.(credentials.TLSInfo)
	if err != nil || !ok {
		return conn, info, err
	}
	return conn, handshake{secured, raw, t.own.accepts(secured.State.PeerCertificates)}, nil
}

// A handshake is what a server learnt when a connection began.
type handshake struct {
	credentials.TLSInfo
	conn net.Conn
	// accepted is whether the caller's certificate would do at that time.
	accepted bool
}
