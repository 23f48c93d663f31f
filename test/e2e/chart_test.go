//go:build e2e

package e2e

import (
	"encoding/base64"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"
)

const (
	chart     = "../../deploy/helm/croupier"
	namespace = "simulation"
	// notesTemplate makes the install notes an object, as `helm template` omits them.
	notesTemplate = `{kind: Notes, metadata: {name: notes}, data: {text: {{ include (print .Template.BasePath "/NOTES.txt") . | toJson }} } }`
)

// An object holds those fields of any rendered kind that decide how pods run.
type object struct {
	Kind     string
	Metadata metadata
	Data     map[string]string
	Spec     struct {
		Replicas    int
		ServiceName string `yaml:"serviceName"`
		Policy      string `yaml:"podManagementPolicy"`
		Template    struct {
			Metadata metadata
			Spec     podSpec
		}
		Claims []struct{ Metadata metadata } `yaml:"volumeClaimTemplates"`

		ClusterIP       string `yaml:"clusterIP"`
		PublishNotReady bool   `yaml:"publishNotReadyAddresses"`
		Selector        map[string]any
		Ports           []struct {
			Port   string
			Target string `yaml:"targetPort"`
		}
	}
}

type metadata struct {
	Name, UID           string
	Labels, Annotations map[string]string
	Deletion            string `yaml:"deletionTimestamp"`
}

type podSpec struct {
	Grace    int `yaml:"terminationGracePeriodSeconds"`
	Security struct {
		User    int `yaml:"runAsUser"`
		Group   int `yaml:"runAsGroup"`
		FSGroup int `yaml:"fsGroup"`
	} `yaml:"securityContext"`
	Subdomain  string
	Restart    string `yaml:"restartPolicy"`
	Containers []containerSpec
	Volumes    []podVolume
}

type containerSpec struct {
	Name, Image   string
	Command, Args []string
	Lifecycle     map[string]any
	WorkingDir    string `yaml:"workingDir"`
	Env           []variable
	Resources     map[string]map[string]string
	Ports         []struct {
		Name string
		Port string `yaml:"containerPort"`
	}
	Mounts []struct {
		Name     string
		Path     string `yaml:"mountPath"`
		ReadOnly bool   `yaml:"readOnly"`
	} `yaml:"volumeMounts"`
	Security struct {
		Escalation   *bool `yaml:"allowPrivilegeEscalation"`
		ReadOnlyRoot bool  `yaml:"readOnlyRootFilesystem"`
		Capabilities struct{ Drop []string }
	} `yaml:"securityContext"`
	Startup   *probe `yaml:"startupProbe"`
	Liveness  *probe `yaml:"livenessProbe"`
	Readiness *probe `yaml:"readinessProbe"`
}

type variable struct {
	Name, Value string
	From        *struct {
		Field struct {
			Path string `yaml:"fieldPath"`
		} `yaml:"fieldRef"`
		Resource struct{ Resource, Divisor string } `yaml:"resourceFieldRef"`
	} `yaml:"valueFrom"`
}

type podVolume struct {
	Name      string
	EmptyDir  *struct{} `yaml:"emptyDir"`
	Projected *projection
	ConfigMap *struct{ Name string } `yaml:"configMap"`
	Claim     *struct {
		Name string `yaml:"claimName"`
	} `yaml:"persistentVolumeClaim"`
}

type projection struct {
	DefaultMode int64 `yaml:"defaultMode"`
	Sources     []struct {
		Secret struct {
			Name  string
			Items []secretItem
		}
	}
}

type secretItem struct {
	Key, Path string
	Mode      int64
}

type probe struct {
	Get      struct{ Path, Port, Scheme string } `yaml:"httpGet"`
	Period   int                                 `yaml:"periodSeconds"`
	Failures int                                 `yaml:"failureThreshold"`
}

// A release is the chart's objects: rendered with its default values, or read from an API server.
type release struct {
	*site
	objects []object
	// filled holds the volumes that have been made.
	filled map[string]bool
	// images maps a pod's image to a local one. The site's own stands for any other.
	images map[string]string
}

// tool returns the path that the Makefile puts in a variable.
func (s *site) tool(variable string) string {
	s.t.Helper()
	path := os.Getenv(variable)
	if path == "" {
		s.t.Fatalf("%s is not set: run this test through make", variable)
	}
	return path
}

func render(s *site) *release {
	s.t.Helper()
	helm := s.tool("HELM")
	folder := s.t.TempDir()
	must(s.t, os.CopyFS(folder, os.DirFS(chart)))
	must(s.t, os.WriteFile(filepath.Join(folder, "templates", "as-object.yaml"), []byte(notesTemplate), 0o600))
	decoder := yaml.NewDecoder(strings.NewReader(s.host(helm, "template", "demo", folder, "--namespace", namespace)))
	r := &release{site: s, filled: map[string]bool{}}
	for {
		var o object
		err := decoder.Decode(&o)
		if errors.Is(err, io.EOF) {
			return r
		}
		must(s.t, err)
		r.objects = append(r.objects, o)
	}
}

// find returns the first object of a kind that has this name, or any name if it is empty.
func (r *release) find(kind, name string) object {
	r.t.Helper()
	for _, o := range r.objects {
		if o.Kind == kind && (name == "" || o.Metadata.Name == name) {
			return o
		}
	}
	r.t.Fatalf("the chart has no %s %s", kind, name)
	return object{}
}

func (r *release) secret(name, key string) []byte {
	r.t.Helper()
	value, err := base64.StdEncoding.DecodeString(r.find("Secret", name).Data[key])
	if err != nil || len(value) == 0 {
		r.t.Fatalf("the Secret %s has no usable key %s (%v)", name, key, err)
	}
	return value
}

// noted returns the groups of each match of pattern in the install notes.
func (r *release) noted(pattern string) [][]string {
	r.t.Helper()
	notes := r.find("Notes", "").Data["text"]
	matches := regexp.MustCompile(pattern).FindAllStringSubmatch(notes, -1)
	if matches == nil {
		r.t.Fatalf("the install notes do not match %#q:\n%s", pattern, notes)
	}
	return matches
}

// selects reports whether the object is a Service for the workload's pods.
func (o object) selects(workload object) bool {
	for label, value := range o.Spec.Selector {
		if value != any(workload.Spec.Template.Metadata.Labels[label]) {
			return false
		}
	}
	return o.Kind == "Service" && len(o.Spec.Selector) > 0
}
