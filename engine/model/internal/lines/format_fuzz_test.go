package lines

import "testing"

// FuzzFormat holds each format to a reason, or to no more metrics than there may be.
func FuzzFormat(f *testing.F) {
	for _, text := range []string{
		"log\n{\"a\": 1.5e-3, \"b\": [-2], \"c\": \"x\"}\ndone", "Started at 12:30\n a=1.5D-3 ! Fortran\r\nb:0.15-102\nc = ****\n\x1a",
		"Title,\n\"a\" , \"b\"\n.15E-2 , \"one, \"\"two\"\"\n3\"\n", "sep=;\na;b\n0,0015;1.234,5", "# a\tb\n1\tNA\n", "\xff\xfea\x00\n\x001\x00",
	} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, format := range []Format{JSON, Pairs, CSV} {
			answer, err := format.Read(data)
			if err == nil && format != JSON && (len(answer) == 0 || len(answer) > maxMetrics) || err != nil && len(answer) > 0 {
				t.Errorf("%s gave %d metrics, and the error %v", format, len(answer), err)
			}
		}
	})
}
