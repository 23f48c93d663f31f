package datafile

import "testing"

func TestUnitOf(t *testing.T) {
	for text, want := range map[string]string{
		"from,to,capacity\n,,Gbps\na,b,1\nb,c,2\n": "Gbps", "from,to,delay\n-,-,[ms]\n1,2,1\n2,3,2\n": "ms", "a,b,x\ns,s,Mbit/s\n1,2,3\n": "Mbit/s",
		"a,b,time (ms)\n1,2,3\n": "ms", "a,b,price (net)\n1,2,3\n": "", "1,2,3\n": "",
	} {
		table, err := Read("d.csv", []byte(text), Options{})
		if err != nil {
			t.Fatal(err)
		}
		if got := table.UnitOf(2); got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}
