//go:build e2e

package e2e

import (
	"encoding/json"
	"fmt"
	"slices"
)

// A client is a user's machine. Each command runs in a container of its own.
type client struct {
	site *site
	// base holds the coordinators' addresses, the credentials and the studies.
	base spec
}

// ask runs a command once, and decodes its JSON into answer.
func (c client) ask(answer any, args ...string) error {
	out, err := c.site.run(c.command("client", args...))
	if err != nil {
		return err
	}
	return json.Unmarshal([]byte(out), answer)
}

func (c client) command(name string, args ...string) spec {
	command := c.base
	command.name, command.args = name, slices.Concat(args, []string{"--format", "json"}, c.base.args)
	return command
}

// submit starts a submit that follows its study, and returns the study's id too.
func (c client) submit(study string) (id string, follower *container) {
	c.site.t.Helper()
	follower = c.site.start(c.command("submit", "submit", study))
	return follower.logged(`submitted as (\S+)`), follower
}

// A result is a study's result as a user's script reads it.
type result struct {
	State, Digest string
	Points        []struct{ Replications uint64 }
}

func (s *site) parseResult(text string) (r result) {
	s.t.Helper()
	must(s.t, json.Unmarshal([]byte(text), &r))
	if r.State != "done" || r.Digest == "" {
		s.t.Fatalf("not a finished study's result:\n%s", text)
	}
	return r
}

// pooled waits for a study to have least replications, and returns its count.
// The study must be unfinished, or a fault would have nothing to disturb.
func (c client) pooled(id string, least uint64) (n uint64) {
	c.site.t.Helper()
	c.site.eventually(fmt.Sprintf("%d replications or more", least), func() error {
		var r result
		if err := c.ask(&r, "result", id); err != nil {
			return err
		}
		if r.State != "running" {
			c.site.t.Fatalf("the study is %s, and should still be running", r.State)
		}
		n = 0
		for _, point := range r.Points {
			n += point.Replications
		}
		if n < least {
			return fmt.Errorf("there are %d", n)
		}
		return nil
	})
	return n
}

// A roster is what `croupier cluster` shows.
type roster struct {
	Leader  string
	Members []member
	Workers []struct{ Name string }
}

type member struct {
	Address   string
	Reachable bool
	LastIndex uint64 `json:"last_index"`
}

func (r roster) member(address string) member {
	for _, m := range r.Members {
		if m.Address == address {
			return m
		}
	}
	return member{}
}

// reachable lists the addresses of the members that answered, in order.
func (r roster) reachable() (addresses []string) {
	for _, m := range r.Members {
		if m.Reachable {
			addresses = append(addresses, m.Address)
		}
	}
	slices.Sort(addresses)
	return addresses
}

// awaitRoster waits for a cluster that has a leader, and of which holds is true.
func (c client) awaitRoster(what string, holds func(roster) bool) (r roster) {
	c.site.t.Helper()
	c.site.eventually(what, func() error {
		r = roster{}
		if err := c.ask(&r, "cluster"); err != nil {
			return err
		}
		if r.Leader == "" || !holds(r) {
			return fmt.Errorf("the cluster is %+v", r)
		}
		return nil
	})
	return r
}
