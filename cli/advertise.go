package cli

import (
	"fmt"
	"net"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/cluster/auth"
)

// checkMembers refuses a flag's addresses if a peer could not dial one, or if
// one comes twice.
func checkMembers(flag string, addresses ...string) error {
	seen := map[string]bool{}
	for _, address := range addresses {
		host, err := hostOf(address)
		if err != nil {
			return fmt.Errorf("%s: %w", flag, err)
		}
		port := portOf(address)
		if host == "" || net.ParseIP(host).IsUnspecified() || port == 0 {
			return fmt.Errorf("%s: no peer could dial %s; give a host's name or address, and its port", flag, address)
		}
		key := fmt.Sprint(strings.ToLower(host), " ", port)
		if seen[key] {
			return fmt.Errorf("%s names %s twice; give each member once", flag, address)
		}
		seen[key] = true
	}
	return nil
}

// portOf returns the port of an address that hostOf accepts.
func portOf(address string) int {
	_, text, _ := net.SplitHostPort(address)
	port, _ := strconv.Atoi(text)
	return port
}

// defaultAdvertise names a node that was told to listen on one address, and is
// bound to another. It prefers the spelling in peers.
func defaultAdvertise(listen string, bound *net.TCPAddr, hostname string, peers []string) string {
	if slices.Contains(peers, listen) {
		return listen
	}
	if !bound.IP.IsUnspecified() {
		if local := fmt.Sprint("localhost:", bound.Port); auth.Loopback(bound.IP.String()) && slices.Contains(peers, local) {
			return local
		}
		return bound.String()
	}
	own := slices.DeleteFunc(slices.Clone(peers), func(peer string) bool {
		host, _ := hostOf(peer)
		return !sameHost(host, hostname)
	})
	if len(own) > 1 {
		own = slices.DeleteFunc(own, func(peer string) bool { return portOf(peer) != bound.Port })
	}
	if len(own) == 1 {
		return own[0]
	}
	return net.JoinHostPort(hostname, strconv.Itoa(bound.Port))
}

// sameHost reports whether two names are equal, or one is the other in a domain.
func sameHost(a, b string) bool {
	a, b = strings.ToLower(a)+".", strings.ToLower(b)+"."
	return strings.HasPrefix(a, b) || strings.HasPrefix(b, a)
}

func hostname() string {
	if name, err := os.Hostname(); err == nil {
		return name
	}
	return "localhost"
}
