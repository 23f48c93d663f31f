package store

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/hashicorp/raft"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/croupier-sim/croupier/coordinator/internal/ledger"
)

// A transport stands between Raft and its peers. It keeps a member that is
// filling out of elections, moves a snapshot's pieces, and squares what the
// leader sends with the snapshot that this member has.
type transport struct {
	*raft.NetworkTransport
	node     *Raft
	consumer chan raft.RPC
}

func (t *transport) Consumer() <-chan raft.RPC { return t.consumer }

func (t *transport) SetHeartbeatHandler(handle func(raft.RPC)) {
	t.NetworkTransport.SetHeartbeatHandler(func(rpc raft.RPC) {
		if refusal := t.node.refusalOf(rpc.Command); refusal != nil {
			rpc.Respond(refusal, nil)
			return
		}
		handle(rpc)
	})
}

// serve passes calls to Raft one at a time, so that each is judged by the disk as
// the last one left it.
func (t *transport) serve() {
	for {
		select {
		case rpc := <-t.NetworkTransport.Consumer():
			rpc.Respond(t.answer(rpc))
		case <-t.node.alive.Done():
			return
		}
	}
}

func (t *transport) answer(rpc raft.RPC) (any, error) {
	if refusal := t.node.refusalOf(rpc.Command); refusal != nil {
		return refusal, drain(rpc)
	}
	switch request := rpc.Command.(type) {
	case *raft.AppendEntriesRequest:
		return t.appendEntries(rpc, request)
	case *raft.InstallSnapshotRequest:
		return t.installSnapshot(rpc, request)
	}
	return t.pass(rpc)
}

// drain reads the snapshot that follows a call, if one does.
func drain(rpc raft.RPC) (err error) {
	if rpc.Reader != nil {
		_, err = io.Copy(io.Discard, rpc.Reader)
	}
	return err
}

// pass has Raft answer a call.
func (t *transport) pass(rpc raft.RPC) (any, error) {
	answered := make(chan raft.RPCResponse, 1)
	rpc.RespChan = answered
	for consumer := t.consumer; ; consumer = nil {
		select {
		case consumer <- rpc:
		case answer := <-answered:
			return answer.Response, answer.Error
		case <-t.node.alive.Done():
			return nil, errClosed
		}
	}
}

func (t *transport) appendEntries(rpc raft.RPC, request *raft.AppendEntriesRequest) (any, error) {
	sent := request.PrevLogEntry + uint64(len(request.Entries))
	current := request.LeaderCommitIndex > 0 && sent >= request.LeaderCommitIndex
	// Raft would commit as far as this log goes, though it agrees only as far as was sent.
	request.LeaderCommitIndex = min(request.LeaderCommitIndex, sent)
	// What the snapshot holds is committed, and so agrees with any leader. Raft
	// looks for it in the log, and with later entries there would never find it.
	if held := t.node.disk.folder().GetSnapshot().GetIndex(); request.PrevLogEntry <= held {
		request.PrevLogEntry, request.PrevLogTerm = 0, 0
		request.Entries = slices.DeleteFunc(request.Entries, func(e *raft.Log) bool { return e.Index <= held })
	}
	response, err := t.pass(rpc)
	if r, ok := response.(*raft.AppendEntriesResponse); ok && r.Success {
		t.node.noteFilled()
		if current {
			t.node.currentAt.Store(new(time.Now()))
		}
	}
	return response, err
}

func (t *transport) installSnapshot(rpc raft.RPC, request *raft.InstallSnapshotRequest) (any, error) {
	defer t.node.keepPrefetched(nil)
	// A snapshot that is late, or sent twice, must not undo what came after it.
	if t.node.disk.passed(position{request.LastLogTerm, request.LastLogIndex}) {
		term := number(t.node.disk.folder(), termKey)
		return &raft.InstallSnapshotResponse{Term: term, Success: request.Term >= term}, drain(rpc)
	}
	t.node.currentAt.Store(nil)
	return t.pass(rpc)
}

// InstallSnapshot first has the peer fetch the pieces that it lacks. A transfer
// that breaks off is thus taken up where it stopped, and a later snapshot costs
// only what is new.
func (t *transport) InstallSnapshot(id raft.ServerID, target raft.ServerAddress, request *raft.InstallSnapshotRequest, response *raft.InstallSnapshotResponse, data io.Reader) error {
	open := data.(*openSnapshot)
	_, epoch := t.node.Leader()
	err := t.node.network.Offer(epoch, string(target), open.referred)
	if status.Code(err) == codes.Unimplemented {
		var whole io.ReadCloser
		if whole, request.Size, err = inFormat1(open); err == nil {
			defer whole.Close()
			data = whole
		}
	}
	if err != nil {
		return fmt.Errorf("sending the snapshot's content: %s", status.Convert(err).Message())
	}
	return t.NetworkTransport.InstallSnapshot(id, target, request, response, data)
}

// inFormat1 gives a snapshot with all its content, for a member that has not been upgraded yet.
func inFormat1(open *openSnapshot) (io.ReadCloser, int64, error) {
	restored, err := ledger.Restore(open, open.hold)
	if err != nil {
		return nil, 0, err
	}
	whole := restored.Snapshot()
	var size counter
	if err := whole.WriteBackup(&size); err != nil {
		return nil, 0, err
	}
	reader, writer := io.Pipe()
	go func() { writer.CloseWithError(whole.WriteBackup(writer)) }()
	return reader, int64(size), nil
}

// A counter is a writer that keeps only the length.
type counter int64

func (c *counter) Write(data []byte) (int, error) {
	*c += counter(len(data))
	return len(data), nil
}

var errFilling = errors.New("this member is still being filled, and does not stand for election")

func (t *transport) RequestVote(id raft.ServerID, target raft.ServerAddress, request *raft.RequestVoteRequest, response *raft.RequestVoteResponse) error {
	if t.node.disk.folder().GetFilling() {
		return errFilling
	}
	return t.NetworkTransport.RequestVote(id, target, request, response)
}

func (t *transport) RequestPreVote(id raft.ServerID, target raft.ServerAddress, request *raft.RequestPreVoteRequest, response *raft.RequestPreVoteResponse) error {
	if t.node.disk.folder().GetFilling() {
		return errFilling
	}
	return t.NetworkTransport.RequestPreVote(id, target, request, response)
}
