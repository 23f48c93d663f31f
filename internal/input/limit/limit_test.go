package limit

import "testing"

func TestBytesNeverRounds(t *testing.T) {
	for n, want := range map[int64]string{0: "0 bytes", 4 << 20: "4 MiB", 4<<20 + 1: "4194305 bytes"} {
		if got := Bytes(n); got != want {
			t.Errorf("Bytes(%d) = %q, want %q", n, got, want)
		}
	}
}
