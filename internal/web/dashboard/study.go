package dashboard

import (
	"cmp"
	"context"
	"html/template"
	"net/http"
	"net/url"
	"strings"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/internal/cluster/auth"
	"github.com/croupier-sim/croupier/internal/report/html"
	"github.com/croupier-sim/croupier/internal/report/progress"
	"github.com/croupier-sim/croupier/internal/result"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A studyView is a status in the words of a page.
type studyView struct {
	*pb.Status
	// Mine says that the viewer may cancel it.
	Mine bool
	// Throughput is set on the page of a running study.
	Throughput throughputView
}

func (v studyView) Running() bool {
	return v.GetStudy().GetState() == pb.StudyState_STUDY_STATE_RUNNING
}

func (v studyView) State() string {
	return strings.ToLower(strings.TrimPrefix(v.GetStudy().GetState().String(), "STUDY_STATE_"))
}

// Tone is the class that colours the state.
func (v studyView) Tone() string {
	switch state := v.GetStudy().GetState(); {
	case v.Running():
		return ""
	case state == pb.StudyState_STUDY_STATE_REFUSED || v.GetPointsFailed() > 0:
		return "bad"
	case state == pb.StudyState_STUDY_STATE_CANCELLED || v.GetPointsNotMet() > 0:
		return "warn"
	}
	return "good"
}

func (v studyView) Path() string { return studyPath(v.GetStudy().GetId()) }

func (v studyView) Percent() int { return progress.Percent(v.Status) }

func (v studyView) Target() string { return progress.GapText(v.GetGap()) }

func (studyView) Formats() []format { return formats }

// Outlook is why a running study waits, or else how long it has left, or that it seeks a warm-up.
func (v studyView) Outlook() string {
	if v.GetWaiting() == "" && v.SecondsLeft != nil {
		return progress.Duration(v.GetSecondsLeft()) + " left"
	}
	return cmp.Or(v.GetWaiting(), progress.Seeking(v.Status), progress.Racing(v.Status))
}

// Took is how long an ended study ran.
func (v studyView) Took() string {
	return progress.Duration(float64(v.GetStudy().GetUpdatedMs()-v.GetStudy().GetSubmittedMs()) / 1000)
}

func studyPath(id string) string { return "/studies/" + url.PathEscape(id) }

// idOf returns the study that a request names, in the valid UTF-8 that gRPC needs.
func idOf(r *http.Request) string { return strings.ToValidUTF8(r.PathValue("id"), "?") }

func (s *site) study(w http.ResponseWriter, r *http.Request) {
	title, head := "Study", s.status(r)
	body := part{source: "/live" + studyPath(idOf(r)) + "/report", err: head.err}
	if head.err == nil {
		title, body = head.data.(studyView).GetStudy().GetName(), s.report(r)
	}
	s.show(w, r, http.StatusOK, title, head, body)
}

func (s *site) status(r *http.Request) part {
	ctx, cancel := context.WithTimeout(r.Context(), briefWait)
	defer cancel()
	now, err := s.Cluster.Status(ctx, idOf(r))
	view := studyView{Status: now, Mine: auth.MayChange(ctx, now.GetStudy().GetOwner())}
	p := part{template: "status", source: "/live" + studyPath(idOf(r)) + "/status", err: err}
	if view.Running() {
		at := time.Now()
		p.pause = beat
		view.Throughput, p.err = s.studyMeter.read(at, now).view(at)
	}
	p.data = view
	return p
}

func (s *site) report(r *http.Request) part {
	p := part{template: "report", source: "/live" + studyPath(idOf(r)) + "/report"}
	p.err = s.withRecord(r, func(record *pb.Record, began time.Time) (err error) {
		var body template.HTML
		if record.GetStudy().GetState() != pb.StudyState_STUDY_STATE_REFUSED {
			body, err = bodyOf(record)
		}
		if p.data = body; record.GetStudy().GetState() == pb.StudyState_STUDY_STATE_RUNNING {
			p.pause = reportPause(time.Since(began), len(body))
		}
		return err
	})
	return p
}

func bodyOf(record *pb.Record) (template.HTML, error) {
	built, err := resultOf(record)
	if err != nil {
		return "", err
	}
	return html.Body(built)
}

// reportPause holds one watcher to about a tenth of a core, and 200 kB a second.
func reportPause(took time.Duration, size int) time.Duration {
	return max(2*beat, 10*took, time.Duration(size)*time.Second/200_000)
}

// withRecord waits its turn, then passes use the request's study and when the turn began.
func (s *site) withRecord(r *http.Request, use func(*pb.Record, time.Time) error) error {
	select {
	case s.building <- struct{}{}:
		defer func() { <-s.building }()
	case <-r.Context().Done():
		return status.FromContextError(r.Context().Err()).Err()
	}
	began := time.Now()
	record, err := s.Cluster.Record(r.Context(), idOf(r))
	if err != nil {
		return err
	}
	return use(record, began)
}

func resultOf(record *pb.Record) (*result.Result, error) {
	if study := record.GetStudy(); study.GetState() == pb.StudyState_STUDY_STATE_REFUSED {
		return nil, status.Error(codes.FailedPrecondition, "the study was refused, so it has no result: "+study.GetError())
	}
	return result.Build(record)
}

func (s *site) cancel(w http.ResponseWriter, r *http.Request) {
	if _, err := s.Cluster.Cancel(r.Context(), idOf(r)); err != nil {
		s.fail(w, r, err)
		return
	}
	http.Redirect(w, r, studyPath(idOf(r)), http.StatusSeeOther)
}
