package auth

import (
	"crypto/x509"
	"crypto/x509/pkix"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

func TestAServiceWithNoRoleIsShutToAll(t *testing.T) {
	if _, err := new(Credentials).admitCall(t.Context(), "/croupier.v1.NewService/Do"); status.Code(err) != codes.PermissionDenied {
		t.Errorf("got %v", err)
	}
}

func TestOnlyAUnitConfinesACertificate(t *testing.T) {
	for units, want := range map[string]Role{"": Peer, "physics": Peer, "physics Worker": Worker, "client": Manager, "worker client": Worker} {
		if got := roleOf(&x509.Certificate{Subject: pkix.Name{OrganizationalUnit: strings.Fields(units)}}); got != want {
			t.Errorf("%q: got %d, want %d", units, got, want)
		}
	}
}

func TestOnlyTheWholeTokenAsABearerIsAccepted(t *testing.T) {
	c := &Credentials{token: &watched[string]{value: "secret"}}
	for headers, want := range map[string]Role{
		"Bearer secret": Peer, "bearer  secret ": Peer,
		"": Anyone, "Bearer ": Anyone, "secret": Anyone, "Basic secret": Anyone,
		"Bearer secre": Anyone, "Bearer secrets": Anyone, "Bearer secret|Bearer guess": Anyone,
	} {
		if got, err := c.bearerOf(strings.Split(headers, "|")); got.role != want || (err != nil) != (want == Anyone) {
			t.Errorf("%q: got %d, %v", headers, got.role, err)
		}
	}
}

func TestATokenLeavesTheMachineInClearTextOnlyIfInsecure(t *testing.T) {
	for _, c := range []struct {
		dialled, reached string
		insecure, want   bool
	}{
		{"localhost:1", "127.0.0.1:1", false, false},
		{"[::1]:1", "[::1]:1", false, false},
		{"node:1", "192.0.2.1:1", false, true},
		{"node:1", "127.0.0.1:3128", false, true}, // Through a proxy.
		{"localhost:1", "192.0.2.1:1", false, true},
		{"node:1", "192.0.2.1:1", true, false},
	} {
		own := &Credentials{token: &watched[string]{}, config: Config{Insecure: c.insecure}}
		if got := own.encrypts(c.dialled, c.reached); got != c.want {
			t.Errorf("%+v: got %t", c, got)
		}
	}
}
