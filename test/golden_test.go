//go:build unix

package test

import (
	"path/filepath"
	"strings"
	"testing"
)

// golden holds each example's digest, run as it stands. Seeds are frozen, so an
// entry changes only with its study file: see docs/contributing/compatibility.md.
var golden = map[string]string{
	"asian-option.yaml":         "sha256:4e70cac178c8f43377faf016276d160ce3c15331b8d70ee9b053ababde5fdad7",
	"call-centre.yaml":          "sha256:2a6aed08883f91b4405f69055832c7357201df869663010b59c2259a28053e7c",
	"emergency-department.yaml": "sha256:b41c876c1ef7310bad91712539c94a3dce141705038f03943dc8382eca533522",
	"epidemic.yaml":             "sha256:ba2e421d80b6c5d6ad33e06797849f6dcbbf699fea25dc4c244ab4da2ce3f557",
	"sobol-call.yaml":           "sha256:b9fb4be8697d76554de744e545fceb0c3bf2d606ad448a5bc9efcd2494378342",
	"european-call.yaml":        "sha256:3af3acff850c1a46163495bad946e4a619a419cf96d7e613e1993c111b6a8d90",
	"fewest-agents.yaml":        "sha256:71dbb3da2ebe0fb66e0773ff8a2c4d7410f7c75344de5fcc80f468f1fa61f547",
	"hourly-call-centre.yaml":   "sha256:ce5acac0d3adb24a52292b00990a67cdf6a2feaf0cf71f9b7d5d54342229eaf3",
	"insurer.yaml":              "sha256:3125e0a92667fb22a30a8e58f60eb78aa0318f045ee74da4099a3c46c096b8da",
	"inventory.yaml":            "sha256:10da146d8401165863dfeffba358a8729a56df4f13ddaf9aeb9fb1401b977f53",
	"ishigami.yaml":             "sha256:72719726d23ee04c6a304e8f437dfd749c4f35e6bf3c178a30f481e610e172c0",
	"outbreak.yaml":             "sha256:27c4fcc0df8c79cc3db9e121ef034b819e55f2270d5c45fb64bf4d57c8f38852",
	"paper-network.yaml":        "sha256:74bd5c345dd37d8f877e45a6cba48a7d6ac4a18249214c46301661a926dbd6fb",
	"paper-samples.yaml":        "sha256:be9a6d861ea8bf7e44ef51a1e17315c3cc400933058e56bf53daba54d87b190d",
	"project-schedule.yaml":     "sha256:13f678551503ab0aba2cf39efbb2e42a146320889a9d452b1ada28bcee6ba4b0",
	"redundant-pair.yaml":       "sha256:35a4268e92579e1a3328f20ee5d0bd0e1ff546e854d8f9a30701e6be349c7ac0",
	"replicas.yaml":             "sha256:5f9cd9bcad2146c4076226ceca6a5f2ecae5f6f69a3c7a727eb5aa66a4fbb908",
	"retirement.yaml":           "sha256:c224fa97e254db558216a418d9ebcf9f3caa8edcec697f4e515c71d767f73feb",
	"retry-storm.yaml":          "sha256:2fec03cbad3c1369e9536645497a395bbca7cf64daa49be59ca6adec11d4e4d2",
	"three-tasks.yaml":          "sha256:165d50ea2e9f3a3f59fdb2f24eac1e08ed95a3ea22e9defee477613e41313a3a",
	"three-tier.yaml":           "sha256:298dd441191f78207283c07fb3a98f47fe551a78d2716b6ed43503a7da9d4550",
	"value-at-risk.yaml":        "sha256:93e2ca8de30c5c3ff1cafea4afcf35fd0fa3a724d5d6485bf3729966718721ce",
}

// slowExamples take seconds each.
var slowExamples = map[string]bool{"epidemic.yaml": true, "three-tier.yaml": true}

func TestGoldenDigestOfQuickExamples(t *testing.T)     { wantGoldenDigests(t, false) }
func TestSlowGoldenDigestOfOtherExamples(t *testing.T) { wantGoldenDigests(t, true) }

func wantGoldenDigests(t *testing.T, slow bool) {
	t.Parallel()
	studies, err := filepath.Glob("../examples/*.yaml")
	must(t, err)
	if len(studies) != len(golden) {
		t.Errorf("there are %d examples and %d golden digests", len(studies), len(golden))
	}
	for _, study := range studies {
		name := filepath.Base(study)
		if slowExamples[name] != slow {
			continue
		}
		t.Run(name, func(t *testing.T) {
			readFile(t, study) // A change to the example must void go test's cache.
			if got := localDigest(t, absolute(t, study)); got == "" || got != golden[name] {
				t.Errorf("the digest is %q, and the golden one is %q", got, golden[name])
			}
		})
	}
}

// An example with a folder needs a program of its own, so its digest is checked where that is built.
func TestEveryExampleWithAFolderHasAGoldenDigest(t *testing.T) {
	t.Parallel()
	studies, err := filepath.Glob("../examples/*/*.yaml")
	must(t, err)
	if len(studies) == 0 {
		t.Fatal("there are no such examples")
	}
	script := readFile(t, "../.ci/own-simulators.sh")
	for _, study := range studies {
		switch name := filepath.Base(filepath.Dir(study)); name {
		case "plant": // It has plantDigest.
		case "simpy": // Its numbers depend on Python and the C library.
		default:
			if !strings.Contains(script, "["+name+"]=sha256:") || !strings.Contains(script, "\ncompare "+name+" ") {
				t.Errorf("%s has no golden digest in .ci/own-simulators.sh", study)
			}
		}
	}
}

func absolute(t *testing.T, path string) string {
	t.Helper()
	path, err := filepath.Abs(path)
	must(t, err)
	return path
}
