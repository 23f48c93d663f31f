package datafile

import "testing"

const linuxPing = `PING h (192.0.2.1) 56(84) bytes of data.
64 bytes from h (192.0.2.1): icmp_seq=1 ttl=64 time=1.234 ms
64 bytes from h (192.0.2.1): icmp_seq=4 ttl=64 time=20 ms
`

var pingCases = []formatCase{
	{name: "gap", content: linuxPing, values: []float64{1.234, 20}, lines: []int{2, 3}, warning: "lost 2 of"},
	{name: "summary", content: linuxPing + "^C\n--- h ping statistics ---\n5 packets transmitted, 2 received, 60% packet loss, time 4005ms\nrtt min/avg/max/mdev = 1.2/10.6/20.0/9.4 ms\n", values: []float64{1.234, 20}, warning: "lost 3 of"},
	{name: "two runs", content: linuxPing + linuxPing, values: []float64{1.234, 20, 1.234, 20}, warning: "lost 4 of"},
	{name: "macOS", content: `PING h (192.0.2.1): 56 data bytes
64 bytes from 192.0.2.1: icmp_seq=0 ttl=57 time=14.100 ms
Request timeout for icmp_seq 1
64 bytes from 192.0.2.1: icmp_seq=2 ttl=57 time=15.250 ms
64 bytes from 192.0.2.1: icmp_seq=2 ttl=57 time=16.000 ms (DUP!)

--- h ping statistics ---
3 packets transmitted, 2 packets received, +1 duplicates, 33.3% packet loss
round-trip min/avg/max/stddev = 14.100/14.675/15.250/0.575 ms
`, values: []float64{14.1, 15.25}, skipped: []int{3, 5}, warning: "lost 1 of"},
	{name: "Windows", content: `
Pinging 192.0.2.1 with 32 bytes of data:
Reply from 192.0.2.1: bytes=32 time=14ms TTL=117
Reply from 192.0.2.9: Destination host unreachable.
Reply from 192.0.2.1: bytes=32 time<1ms TTL=117
Reply from 192.0.2.1: bytes=32 time=2ms TTL=117

Ping statistics for 192.0.2.1:
    Packets: Sent = 4, Received = 4, Lost = 0 (0% loss),
Approximate round trip times in milli-seconds:
    Minimum = 0ms, Maximum = 14ms, Average = 5ms
`, values: []float64{14, 2}, skipped: []int{4, 5}, warning: "time<1ms for 1 of 3"},
	{name: "Windows IPv6", content: "Reply from 2001:db8::1: time=3ms\nReply from 2001:db8::1: time=4ms\n", values: []float64{3, 4}},
	{name: "German", content: "Antwort von 192.0.2.1: Bytes=32 Zeit=12ms TTL=57\n", values: []float64{12}},
	{name: "French", content: "Réponse de 192.0.2.1 : octets=32 temps=12 ms TTL=57\n", values: []float64{12}},
	{name: "stamped", content: "[1700000000.5] 64 bytes from ::1: icmp_seq=1 ttl=64 time=0.05 ms\n2024-03-04 10:00:01: 64 bytes from ::1: seq=2 ttl=64 time=0.07 ms\n", values: []float64{0.05, 0.07}},
	{name: "two hosts", content: "16 bytes from ::1, icmp_seq=0 hlim=64 time=1 ms\n16 bytes from ::2, icmp_seq=0 hlim=64 time=2 ms\n", values: []float64{1, 2}, warning: "combined"},
	{name: "all too quick", content: "Reply from ::1: time<1ms\n", refusal: "time<1ms"},
	{name: "no reply", content: "Pinging h with 32 bytes of data:\nRequest timed out.\n", refusal: "no reply"},
	{name: "in a table", content: "load,reply\n5,64 bytes from h: icmp_seq=1 ttl=64 time=1 ms\n6,64 bytes from h: icmp_seq=2 ttl=64 time=2 ms\n", column: "load", values: []float64{5, 6}},
	{name: "table of pings", content: "ping (ms)\n5\ntimeout\n6\n", values: []float64{5, 6}, skipped: []int{3}},
}

func TestPing(t *testing.T) {
	for _, c := range pingCases {
		t.Run(c.name, c.run)
	}
	if table, err := Read("f", []byte(linuxPing), Options{}); err != nil || table.Unit != "ms" {
		t.Errorf("got %v, %v; want a table in ms", table, err)
	}
}
