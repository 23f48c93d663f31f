//go:build unix

package test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/internal/cluster/auth"
	"github.com/croupier-sim/croupier/internal/cluster/certs"
	"github.com/croupier-sim/croupier/internal/cluster/wire"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const groupStudy = "replications: 100\nmodel: {kind: formula, inputs: {x: {dist: normal, mean: 0, sd: 1}}, outputs: {y: x}}\n"

// A group is a cluster that alice and bob share. The name "" stands for the main token.
type group struct {
	*cluster
	dir string
}

// newGroup makes the tokens, and starts no coordinator.
func newGroup(t *testing.T, size int) group {
	g := group{newCluster(t, size), t.TempDir()}
	start(t, "certs", "--dir", g.dir, "--user", "alice", "--user", "bob").exits(0)
	for _, n := range g.nodes {
		n.flags = []string{"--token-file", g.tokenFile(""), "--users-file", certs.UsersFile(g.dir), "--http", "127.0.0.1:0"}
	}
	return g
}

func (g group) tokenFile(user string) string {
	if user == "" {
		return filepath.Join(g.dir, "token")
	}
	return certs.UserTokenFile(g.dir, user)
}

// as runs a command as a user, through one node.
func (g group) as(user string, n *node, args ...string) *process {
	g.t.Helper()
	return g.through(n).start(append(args, "--token-file", g.tokenFile(user))...)
}

func (g group) detachAs(user string, n *node) (id string) {
	g.t.Helper()
	return strings.TrimSpace(g.as(user, n, "submit", writeStudy(g.t, groupStudy), "--detach").exits(0).output())
}

func (g group) dialAs(user string, n *node) *grpc.ClientConn {
	credentials, err := auth.Load(auth.Config{Token: g.tokenFile(user)}, nil)
	must(g.t, err)
	conn, err := wire.Dial(n.address, credentials.DialOptions()...)
	must(g.t, err)
	g.t.Cleanup(func() { _ = conn.Close() })
	return conn
}

func (g group) leaderAndFollower() (leader, follower *node) {
	eventually(g.t, "a leader", func() bool {
		said := g.as("", g.nodes[0], "cluster", "--format", "json").wait().output()
		for i, n := range g.nodes {
			if strings.Contains(said, fmt.Sprintf(`"leader": %q`, n.address)) {
				leader, follower = n, g.nodes[(i+1)%len(g.nodes)]
			}
		}
		return leader != nil
	})
	return leader, follower
}

func (g group) wantPeople(n *node, id, owner, canceller string) {
	g.t.Helper()
	var got struct {
		Owner       string
		CancelledBy string `json:"cancelled_by"`
	}
	must(g.t, json.Unmarshal([]byte(g.as("", n, "status", id, "--format", "json").exits(0).output()), &got))
	if got.Owner != owner || got.CancelledBy != canceller {
		g.t.Errorf("study %s has %+v, want %q and %q", id, got, owner, canceller)
	}
}

func wantMatch(t *testing.T, text, pattern string) {
	t.Helper()
	if !regexp.MustCompile(pattern).MatchString(text) {
		t.Errorf("%s is not in\n%s", pattern, text)
	}
}

func TestSlowUsersChangeOnlyTheirOwnStudies(t *testing.T) {
	t.Parallel()
	g := newGroup(t, 3)
	g.boot(g.nodes...)
	leader, follower := g.leaderAndFollower()
	hers, his, nobodys := g.detachAs("alice", follower), g.detachAs("bob", leader), g.detachAs("", follower)
	backup := filepath.Join(t.TempDir(), "backup")
	g.as("", follower, "backup", backup).exits(0)
	for _, n := range []*node{leader, follower} {
		for _, refused := range [][]string{
			{"belongs to alice, and you are bob", "cancel", hers}, {"belongs to alice", "delete", hers}, {"only the main token", "cancel", nobodys},
			{"cannot manage", "backup", backup + "2"}, {"cannot manage", "restore", backup}, {"cannot manage", "cluster", "remove", follower.address},
			{"cannot run a worker", "worker"},
		} {
			wantMatch(t, g.as("bob", n, refused[1:]...).exits(1).log(), refused[0])
		}
		wantMatch(t, g.as("bob", n, "list").exits(0).output(), hers+".*alice.*running|"+hers+".*running.*alice")
		g.as("bob", n, "cluster").exits(0)
		if _, err := pb.NewPeerServiceClient(g.dialAs("bob", n)).Probe(t.Context(), &pb.ProbeRequest{}); status.Code(err) != codes.PermissionDenied {
			t.Errorf("a user's call between peers got %v", err)
		}
	}
	g.as("alice", follower, "cancel", hers).exits(0)
	g.as("", follower, "cancel", his).exits(0)
	wantMatch(t, g.as("bob", follower, "status", hers).exits(0).output(), `owner +alice(?s:.*)cancelled by +alice`)
	g.as("", follower, "backup", backup).exits(0)
	g.as("alice", follower, "delete", hers).exits(0)
	for _, verb := range []string{"submitted", "cancelled", "deleted"} {
		wantMatch(t, leader.log(), `study `+verb+`" id=`+hers+`.* by=alice`)
	}

	ids := map[string]bool{}
	for _, user := range []string{"alice", "bob", "", "alice"} {
		stream, err := pb.NewStudyServiceClient(g.dialAs(user, follower)).Submit(t.Context())
		must(t, err)
		must(t, stream.Send(&pb.SubmitRequest{RequestId: "1", Text: groupStudy}))
		response, err := stream.CloseAndRecv()
		must(t, err)
		ids[response.GetId()] = true
	}
	if len(ids) != 3 {
		t.Errorf("three callers, one of whom asked twice, got the ids %v", ids)
	}

	g.as("", follower, "restore", backup).exits(0)
	kill(g.nodes...)
	g.boot(g.nodes...)
	_, follower = g.leaderAndFollower()
	g.wantPeople(follower, hers, "alice", "alice")
	g.wantPeople(follower, his, "bob", "(manager)")
	g.wantPeople(follower, nobodys, "", "")
	g.as("", follower, "worker", "--threads", "1")
	study := writeStudy(t, groupStudy)
	g.as("bob", follower, "submit", study, "--format", "json").wantDigest(localDigest(t, study))
}

func TestSlowARevokedTokenEndsItsOpenCalls(t *testing.T) {
	t.Parallel()
	g := newGroup(t, 3)
	g.boot(g.nodes...)
	leader, follower := g.leaderAndFollower()
	var watchers []*process
	var uploads []pb.StudyService_SubmitClient
	for _, n := range []*node{leader, follower} {
		// An upload that has gone quiet leaves its handler waiting to receive.
		upload, err := pb.NewStudyServiceClient(g.dialAs("alice", n)).Submit(t.Context())
		must(t, err)
		must(t, upload.Send(&pb.SubmitRequest{Text: groupStudy}))
		watcher := g.as("alice", n, "submit", writeStudy(t, groupStudy))
		watcher.logged("submitted as")
		watchers, uploads = append(watchers, watcher), append(uploads, upload)
	}
	kept := g.as("bob", follower, "submit", writeStudy(t, groupStudy))
	kept.logged("submitted as")

	path := certs.UsersFile(g.dir)
	setUsers := func(text string) {
		writeFile(t, path+".next", text)
		must(t, os.Rename(path+".next", path))
	}
	bobs := readFile(t, g.tokenFile("bob"))
	setUsers(bobs)
	follower.logged(`keeping the old credentials.*line 1`)
	g.as("alice", follower, "list").exits(0)

	setUsers("bob " + bobs)
	for i, watcher := range watchers {
		wantMatch(t, watcher.exits(1).log(), "unauthenticated")
		if err := uploads[i].RecvMsg(&pb.SubmitResponse{}); status.Code(err) != codes.Unauthenticated && status.Code(err) != codes.Unavailable {
			t.Errorf("an open upload ended with %v", err)
		}
	}
	g.as("alice", follower, "list").exits(1)

	start(t, "certs", "--dir", g.dir, "--user", "carol").exits(0)
	g.as("carol", follower, "list").exits(0)
	g.as("", follower, "worker", "--threads", "1")
	kept.exits(0)
	if strings.Contains(leader.log()+follower.log(), strings.TrimSpace(bobs)) {
		t.Error("a token is in a log")
	}
}

func TestSlowTheDashboardKeepsAUsersRights(t *testing.T) {
	t.Parallel()
	g := newGroup(t, 3)
	g.boot(g.nodes...)
	leader, follower := g.leaderAndFollower()
	for _, n := range []*node{leader, follower} {
		hers, his := g.detachAs("alice", n), g.detachAs("bob", n)
		site := "http://" + n.logged(`msg="serving http" address=(\S+)`)
		jar, err := cookiejar.New(nil)
		must(t, err)
		visit := func(method, path, form string, want int) string {
			t.Helper()
			request, err := http.NewRequestWithContext(t.Context(), method, site+path, strings.NewReader(form))
			must(t, err)
			request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
			response, err := (&http.Client{Jar: jar}).Do(request)
			must(t, err)
			defer response.Body.Close()
			body, err := io.ReadAll(response.Body)
			if err != nil || response.StatusCode != want {
				t.Fatalf("%s %s: got %s, %v, want %d: %s", method, path, response.Status, err, want, body)
			}
			return string(body)
		}
		visit("GET", "/", "", http.StatusUnauthorized)
		wantMatch(t, visit("POST", "/login", "token="+url.QueryEscape(readFile(t, g.tokenFile("bob"))), http.StatusOK), `id="user">bob(?s:.*)by alice`)
		for id, offered := range map[string]bool{hers: false, his: true} {
			if strings.Contains(visit("GET", "/studies/"+id, "", http.StatusOK), `id="cancel"`) != offered {
				t.Errorf("the button that cancels should be on bob's study, and not on alice's")
			}
		}
		visit("GET", "/studies/"+hers+"/result.json", "", http.StatusOK)
		wantMatch(t, visit("POST", "/studies/"+hers+"/cancel", "", http.StatusForbidden), "belongs to alice")
		wantMatch(t, visit("POST", "/studies/"+his+"/cancel", "", http.StatusOK), "cancelled by bob")
		g.wantPeople(n, hers, "alice", "")
	}
}
