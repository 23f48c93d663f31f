package datafile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/croupier-sim/croupier/internal/text/lazy"
)

var (
	// pingReply matches a reply as Unix writes it, or Windows in any language, after
	// a timestamp at most. Its groups are the host, = or <, and the time.
	pingReply = lazy.Regexp(`^[^"\t;|=]*?(?:\d+ (?:bytes|octets) (?:from|de) (\S+).*?seq=.*?|(\S+?)(?: ?:| 的回复:| からの応答:|의 응답:) (?:\S+ ?= ?\d+ )?)[^\s\d=<]+ ?([=<]) ?(\d+(?:[.,]\d+)?) ?(?:ms|мс)`)
	// pingMark matches what sets a reply apart from any other line with a time.
	pingMark     = lazy.Regexp(`(?i)seq=\d|ttl=\d|^reply from `)
	pingInCell   = lazy.Regexp(`^[^=]*,(\d+ bytes|Reply) from`)
	pingSequence = lazy.Regexp(`seq=(\d+)`)
	pingBanner   = lazy.Regexp(`(?i)(^|\s)ping(ing|6)?[ (]`)
	pingSummary  = lazy.Regexp(`(?i)ping6?[ -]statisti|statisti\S* .*ping|packets transmitted`)
	pingCounts   = lazy.Regexp(`(\d+) packets transmitted, (\d+) |Sent = (\d+), Received = (\d+)`)
	pingLoss     = lazy.Regexp(`(?i)timed? ?out|unreachable|no answer|exceeded|expired|failure`)
)

// readReply returns a reply's host and time. A bound is a time such as <1ms.
func readReply(line string) (host, ms string, bound, ok bool) {
	m := pingReply().FindStringSubmatch(line)
	if m == nil || !pingMark().MatchString(line) || pingInCell().MatchString(line) {
		return "", "", false, false
	}
	return strings.TrimRight(m[1]+m[2], ":,"), strings.Replace(m[4], ",", ".", 1), m[3] == "<", true
}

// isPing reports whether the text begins as ping's output does: with its banner
// and a reply or a loss, or with mostly replies and losses.
func isPing(text string) bool {
	head := text[:min(len(text), 4096)]
	lower := strings.ToLower(head)
	if !slices.ContainsFunc([]string{"seq=", "ttl=", "reply from ", "ping ", "pinging "}, func(mark string) bool { return strings.Contains(lower, mark) }) {
		return false
	}
	replies, losses, others := 0, 0, 0
	for line := range strings.Lines(head) {
		line = strings.TrimSpace(line)
		_, _, _, isReply := readReply(line)
		switch {
		case isReply:
			replies++
		case pingLoss().MatchString(line), pingCounts().MatchString(line):
			losses++
		case line != "" && !pingBanner().MatchString(line):
			others++
		}
	}
	// A run's summary has up to three other lines.
	banner := strings.Contains(lower, "bytes of data") || strings.Contains(lower, "data bytes")
	return replies > 0 && others <= 4*replies+losses || banner && others <= 2*losses && losses > 0
}

// A pingLog gathers the replies of one run or of several.
type pingLog struct {
	rows []row
	// bounded counts the replies with no exact time.
	bounded int
	// host is the first to reply, and other the first reply of another.
	host  string
	other witness
	// lost counts the packets with no reply in earlier runs, and gaps those in
	// this one, as far as their sequence numbers show. next is 0 before a reply.
	lost, gaps, next int
}

// readPing makes one column of the round-trip times, in ms.
func (t *Table) readPing(text string) error {
	var log pingLog
	number, inSummary := 0, false
	for line := range strings.Lines(text) {
		number++
		line = strings.TrimSpace(line)
		host, ms, bound, isReply := readReply(line)
		skip := func(reason string) { t.dropped.add(number, func() string { return reason }) }
		switch {
		case isReply && strings.Contains(line, "DUP!"):
			skip("it is a second reply to one packet")
		case isReply:
			inSummary = false
			log.follow(witness{number, host}, line)
			if bound {
				log.bounded++
				skip("ping gave no time, only time<" + ms + "ms")
			} else {
				log.rows = append(log.rows, row{line: number, cells: []string{ms}})
			}
		case line == "", line == "^C":
		case pingSummary().MatchString(line), pingCounts().MatchString(line):
			inSummary = true
			if m := pingCounts().FindStringSubmatch(line); m != nil {
				log.lost, log.gaps, log.next = log.lost+atoi(m[1]+m[3])-atoi(m[2]+m[4]), 0, 0
			}
		case pingLoss().MatchString(line):
			skip("the packet was lost")
		case pingBanner().MatchString(line):
			inSummary, log.next = false, 0
		case !inSummary:
			skip("it is not a reply with a time")
		}
	}
	return t.layPing(log)
}

// follow notes a reply's host and its place in the sequence.
func (l *pingLog) follow(host witness, line string) {
	l.host = cmp.Or(l.host, host.cell)
	if host.cell != l.host {
		l.other = cmp.Or(l.other, host)
	}
	m := pingSequence().FindStringSubmatch(line)
	if m == nil {
		return
	}
	// A reply a little out of order was late; one far out begins a new count.
	const latest = 100
	switch n := atoi(m[1]); {
	case l.next > 0 && n >= l.next:
		l.gaps, l.next = l.gaps+n-l.next, n+1
	case n > 1 && n < l.next && l.next-n < latest:
		l.gaps = max(l.gaps-1, 0)
	default:
		l.next = n + 1
	}
}

func (t *Table) layPing(log pingLog) error {
	const finer = "measure with a ping that gives fractions of a millisecond"
	switch replies := log.bounded + len(log.rows); {
	case replies == 0:
		return t.errorf(0, "ping got no reply, so no line has a time=; run it again when the host answers")
	case log.bounded > len(log.rows):
		return t.errorf(0, "%d of ping's %d replies have time<1ms and no time=; %s", log.bounded, replies, finer)
	case log.bounded > 0:
		t.warnf(0, "ping gave time<1ms for %d of %d replies, which are left out, so the rest are too slow a sample; %s", log.bounded, replies, finer)
	}
	if lost := log.lost + log.gaps; lost > 0 {
		t.warnf(0, "ping lost %d of its packets, and the times are those of the rest; model the loss apart", lost)
	}
	if log.other.line > 0 {
		t.warnf(log.other.line, "the replies of %.40q are combined with those of %.40q; to keep them apart, give each host a file", log.other.cell, log.host)
	}
	t.typed = true
	t.layMeasure("time", "ms", log.rows)
	return nil
}
