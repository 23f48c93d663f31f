package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/croupier-sim/croupier/internal/report"
	pb "github.com/croupier-sim/croupier/proto/croupier/v1"
)

// A shardValue is a flag that holds I/N. Its shard is nil until it is set.
type shardValue struct{ shard *pb.Shard }

func (*shardValue) Type() string { return "I/N" }

func (s *shardValue) String() string {
	if s.shard == nil {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.shard.GetIndex(), s.shard.GetCount())
}

func (s *shardValue) Set(text string) error {
	before, after, _ := strings.Cut(text, "/")
	index, errIndex := strconv.ParseUint(before, 10, 32)
	count, errCount := strconv.ParseUint(after, 10, 32)
	switch {
	case errIndex != nil || errCount != nil || count == 0:
		return errors.New("give I/N, such as 0/4: N is from 1 to 4294967295, and I from 0 to N-1")
	case index >= count:
		return fmt.Errorf("shards count from 0, so the last is %d/%d", count-1, count)
	}
	s.shard = &pb.Shard{Index: uint32(index), Count: uint32(count)}
	return nil
}

// keepPart makes JSON the default format when no file would hold it, since a
// shard can be merged from nothing else.
func (f *outputFlags) keepPart(sys *system) {
	switch {
	case f.format == "json" || slices.ContainsFunc(f.paths, isJSON):
	case f.flags.Changed("format"):
		sys.say("this shard writes no JSON, so it cannot be merged; add --output FILE.json")
	default:
		f.format = "json"
	}
}

func isJSON(path string) bool {
	format, err := report.FormatOf(path)
	return err == nil && format == "json"
}
