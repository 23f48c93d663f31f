package store

import "testing"

func TestWitnessesMeetEveryMajorityOneChangeAway(t *testing.T) {
	for voters := 3; voters <= 9; voters++ {
		// The fewest of the other voters in a majority that has this member, and any newcomer.
		same, fewer, more := voters/2, (voters-1)/2, (voters+1)/2-1
		unasked := voters - 1 - witnesses(voters)
		if want := min(same, fewer, more) - 1; unasked != want {
			t.Errorf("of %d voters, %d may go unasked, want %d", voters, unasked, want)
		}
	}
}
