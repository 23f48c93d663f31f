package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/croupier-sim/croupier/internal/cluster/client"
	"github.com/croupier-sim/croupier/internal/report/progress"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

func newCluster(sys *system) *cobra.Command {
	var format string
	cmd := &cobra.Command{
		Use:   "cluster",
		Short: "Show the members and workers, or add or remove a member",
		Long:  "Show a cluster's members and workers. It exits 1 if there is no leader.",
		Example: `  croupier cluster
  croupier cluster --format json
  croupier cluster add 127.0.0.1:7423`,
		Args: cobra.NoArgs,
	}
	addFormatFlag(cmd, &format, "table", "json")
	cmd.AddCommand(
		newMemberChange(sys, "add", "added", "Fill a coordinator that is running with an empty --data, and give it a vote", (*client.Client).AddMember),
		newMemberChange(sys, "remove", "removed", "Take a coordinator's vote away", (*client.Client).RemoveMember))
	return connected(cmd, func(ctx context.Context, conn *client.Client, _ []string) error {
		response, err := conn.Cluster(ctx)
		if err != nil {
			return err
		}
		view := newClusterView(response)
		if format == "json" {
			err = printJSON(sys.stdout, view)
		} else {
			err = view.print(sys.stdout, sys.width(sys.stdout))
		}
		if err != nil {
			return err
		}
		return view.verdict()
	})
}

func newMemberChange(sys *system, verb, done, short string, change func(*client.Client, context.Context, string) error) *cobra.Command {
	cmd := &cobra.Command{
		Use:               verb + " ADDR",
		Short:             short,
		Example:           "  croupier cluster " + verb + " 127.0.0.1:7423",
		Args:              oneArgument("a coordinator's advertised address"),
		ValidArgsFunction: cobra.NoFileCompletions,
	}
	return connected(cmd, func(ctx context.Context, conn *client.Client, args []string) error {
		if _, err := hostOf(args[0]); err != nil {
			return refuse(err)
		}
		if err := change(conn, ctx, args[0]); err != nil {
			return err
		}
		sys.say("%s %s", done, args[0])
		return nil
	})
}

// A clusterView is a cluster as scripts read it.
type clusterView struct {
	// Leader is empty when there is none.
	Leader  string       `json:"leader"`
	Members []memberView `json:"members"`
	Workers []workerView `json:"workers"`
}

type memberView struct {
	Address   string `json:"address"`
	Leader    bool   `json:"leader"`
	Reachable bool   `json:"reachable"`
	LastIndex uint64 `json:"last_index"`
	LastTerm  uint64 `json:"last_term"`
	// Format is that of its data folder, or 0 if it cannot be reached.
	Format  uint32 `json:"format"`
	Joining bool   `json:"joining"`
	Filling bool   `json:"filling"`
	Foreign bool   `json:"foreign"`
	// Unready is why it is not ready, if it says so.
	Unready string `json:"unready"`
}

type workerView struct {
	Name         string    `json:"name"`
	Threads      uint32    `json:"threads"`
	Busy         uint32    `json:"busy"`
	Replications uint64    `json:"replications"`
	Version      string    `json:"version"`
	Joined       time.Time `json:"joined"`
	Silent       bool      `json:"silent"`
	// SetAside lists the running studies that it is kept from.
	SetAside []asideView `json:"set_aside"`
}

type asideView struct {
	Study string `json:"study"`
	Error string `json:"error"`
}

func newClusterView(response *pb.GetClusterResponse) clusterView {
	view := clusterView{Members: []memberView{}, Workers: []workerView{}}
	for _, m := range response.GetMembers() {
		member := memberView{
			Address: m.GetAddress(), Leader: m.GetLeader(), Reachable: m.GetReachable(), LastIndex: m.GetLastIndex(), LastTerm: m.GetLastTerm(),
			Joining: m.GetJoining(), Filling: m.GetFilling(), Foreign: m.GetForeign(), Unready: m.GetUnready(),
		}
		if m.GetReachable() {
			member.Format = max(m.GetFormat(), 1)
		}
		view.Members = append(view.Members, member)
		if m.GetLeader() {
			view.Leader = m.GetAddress()
		}
	}
	for _, w := range response.GetWorkers() {
		aside := []asideView{}
		for _, a := range w.GetSetAside() {
			aside = append(aside, asideView{a.GetStudy(), a.GetError()})
		}
		view.Workers = append(view.Workers, workerView{
			w.GetName(), w.GetThreads(), w.GetBusy(), w.GetReplications(), w.GetVersion(), time.UnixMilli(w.GetJoinedMs()).UTC(), w.GetSilent(), aside,
		})
	}
	return view
}

func (v clusterView) print(w io.Writer, screen int) error {
	if len(v.Members) == 0 {
		return nil
	}
	var members [][]string
	for _, m := range v.Members {
		members = append(members, m.cells(v.Leader != ""))
	}
	// Only a leader knows the workers.
	if err := printTable(w, screen, []column{{"member", false}, {"state", false}, {"last term", true}, {"last index", true}}, members); err != nil || v.Leader == "" {
		return err
	}
	if len(v.Workers) == 0 {
		_, err := fmt.Fprintln(w, "\nNo workers are connected.")
		return err
	}
	if _, err := fmt.Fprintln(w); err != nil {
		return err
	}
	var workers [][]string
	var faults []row
	for _, worker := range v.Workers {
		workers = append(workers, worker.cells())
		for _, a := range worker.SetAside {
			faults = append(faults, row{"set aside", fmt.Sprintf("%s, for study %s: %s", worker.Name, a.Study, a.Error)})
		}
	}
	err := printTable(w, screen, []column{
		{"worker", false}, {"state", false}, {"threads", true}, {"busy", true}, {"replications", true}, {"joined", false}, {"version", false},
	}, workers)
	if err != nil || len(faults) == 0 {
		return err
	}
	if _, err := fmt.Fprintln(w); err != nil {
		return err
	}
	return printRows(w, screen, faults)
}

func (m memberView) cells(led bool) []string {
	state := "reachable"
	switch {
	case !m.Reachable:
		return []string{m.Address, "unreachable", "-", "-"}
	case m.Foreign:
		state = "in another cluster"
	case m.Joining:
		state = "joining"
	case m.Filling:
		state = "filling"
	case m.Leader:
		state = "leader"
	case led && m.Unready != "":
		state = "behind"
	case led:
		state = "follower"
	}
	term := fmt.Sprint(m.LastTerm)
	if m.Format == 1 {
		term = "-" // It does not say.
	}
	return []string{m.Address, state, term, fmt.Sprint(m.LastIndex)}
}

func (w workerView) cells() []string {
	state := "idle"
	switch {
	case w.Silent:
		state = "silent"
	case w.Busy > 0:
		state = "working"
	case len(w.SetAside) > 0:
		state = "set aside"
	}
	return []string{w.Name, state, fmt.Sprint(w.Threads), fmt.Sprint(w.Busy), progress.Count(w.Replications), localTime(w.Joined.UnixMilli()), w.Version}
}

// verdict is nil for a cluster with a leader.
func (v clusterView) verdict() error {
	voters := slices.DeleteFunc(slices.Clone(v.Members), func(m memberView) bool { return m.Joining })
	able := slices.DeleteFunc(slices.Clone(voters), func(m memberView) bool { return !m.Reachable || m.Filling || m.Foreign })
	switch majority := len(voters)/2 + 1; {
	case v.Leader != "":
		return nil
	case len(v.Members) == 0:
		return exitf(exitFailed, "there is no leader: this coordinator is in no cluster yet; start all of its --peers, or add it to theirs with 'croupier cluster add'")
	case len(able) >= majority:
		return exitf(exitFailed, "there is no leader: a majority is reachable, so an election should be under way; try again in a moment")
	default:
		return exitf(exitFailed, "there is no leader: %d of %d members can be reached and vote, and an election needs %d; "+
			"bring the others back, or if they are lost for good see --recover in 'croupier coordinator --help'%s", len(able), len(voters), majority, v.furthest())
	}
}

// furthest names the member to recover from. A long log of an earlier term was never committed.
func (v clusterView) furthest() string {
	survivors := slices.DeleteFunc(slices.Clone(v.Members), func(m memberView) bool { return m.LastIndex == 0 || m.Foreign })
	if len(survivors) == 0 || slices.ContainsFunc(survivors, func(m memberView) bool { return m.Format == 1 }) {
		return ""
	}
	best := slices.MaxFunc(survivors, func(a, b memberView) int {
		return cmp.Or(cmp.Compare(a.LastTerm, b.LastTerm), cmp.Compare(a.LastIndex, b.LastIndex))
	})
	return "; the survivor to recover from is " + best.Address
}
