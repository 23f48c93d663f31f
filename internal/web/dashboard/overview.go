package dashboard

import (
	"context"
	"net/http"
	"slices"
	"time"

	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

const (
	// endedShown is how many ended studies the overview lists, unless asked for all.
	endedShown = 100
	// membersWait outlasts a member's own wait for a leader, after which it says whom it can reach.
	membersWait = 10 * time.Second
)

func (s *site) overview(w http.ResponseWriter, r *http.Request) {
	cluster := make(chan part, 1)
	go func() { cluster <- s.cluster(r) }()
	studies := s.studies(r)
	s.show(w, r, http.StatusOK, "Studies", studies, <-cluster)
}

type studiesView struct {
	Studies []studyView
	// Older counts those left out.
	Older int
}

// studies lists those that are running, then the rest, newest first.
func (s *site) studies(r *http.Request) part {
	ctx, cancel := context.WithTimeout(r.Context(), briefWait)
	defer cancel()
	began := time.Now()
	statuses, err := s.Cluster.List(ctx)
	var running, ended []studyView
	for _, status := range slices.Backward(statuses) {
		if study := (studyView{Status: status}); study.Running() {
			running = append(running, study)
		} else {
			ended = append(ended, study)
		}
	}
	source, shown := "/live/studies", min(len(ended), endedShown)
	if r.URL.Query().Has("all") {
		source, shown = source+"?all", len(ended)
	}
	view := studiesView{append(running, ended[:shown]...), len(ended) - shown}
	return part{"studies", view, source, min(max(beat, 4*time.Since(began)), briefWait), err}
}

type clusterView struct {
	Members    []*pb.Member
	Led        bool
	Workers    []workerView
	Throughput throughputView
}

type workerView struct {
	*pb.ConnectedWorker
	Rate string
}

func (s *site) cluster(r *http.Request) part {
	ctx, cancel := context.WithTimeout(r.Context(), membersWait)
	defer cancel()
	response, err := s.Cluster.Cluster(ctx)
	view := clusterView{Members: response.GetMembers(), Led: slices.ContainsFunc(response.GetMembers(), (*pb.Member).GetLeader)}
	// Only a leader knows the workers, so without one there is nothing to measure.
	if err == nil && view.Led {
		now := time.Now()
		rates, total := s.meter.rates(now, response.GetWorkers())
		for i, rate := range rates {
			view.Workers = append(view.Workers, workerView{response.GetWorkers()[i], rate})
		}
		view.Throughput, err = total.view(now)
	}
	return part{"cluster", view, "/live/cluster", beat, err}
}
