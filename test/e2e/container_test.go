//go:build e2e

package e2e

import (
	"cmp"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
)

// A spec says how to run the site's image.
type spec struct {
	// name is the host name, by which other containers find this one.
	name string
	args []string
	// image, if set, is run in place of the site's.
	image string
	// env holds NAME=VALUE pairs.
	env []string
	// mounts come from site.volume and site.files.
	mounts []string
	// settings holds Docker's options, in place of the usual confinement.
	settings []string
	// beside, if set, is the container whose network this one shares.
	beside *container
}

// A container is a spec that was started. It stays, with its log, until the test
// ends; once it has stopped, its name is free for another.
type container struct {
	spec
	site   *site
	id, ip string
}

// start runs a container in the background, on an address never used before.
func (s *site) start(spec spec) *container {
	s.t.Helper()
	options := s.options(spec)
	c := &container{spec: spec, site: s, ip: s.lastAddress.String()}
	c.id = s.docker(append([]string{"create"}, options...)...)
	s.containers = append(s.containers, c)
	s.docker("start", c.id)
	return c
}

// run runs a container to its end, and returns its output.
func (s *site) run(spec spec) (string, error) {
	return s.try("docker", append([]string{"run", "--rm"}, s.options(spec)...)...)
}

// options takes the next address, and confines the container as a careful
// operator would. Its fallback name server is itself, so no lookup leaves the site.
func (s *site) options(spec spec) []string {
	s.lastAddress = s.lastAddress.Next()
	options := []string{
		"--name", fmt.Sprintf("%s-%s-%s", s.id, spec.name, s.lastAddress), "--label", s.id, "--pull", "never",
	}
	if spec.beside != nil {
		options = append(options, "--network", "container:"+spec.beside.id)
	} else {
		options = append(options, "--network", s.id, "--ip", s.lastAddress.String(), "--hostname", spec.name,
			"--network-alias", spec.name, "--dns", "127.0.0.1", "--dns-search", ".")
	}
	if spec.settings == nil {
		spec.settings = []string{"--read-only", "--cap-drop", "all", "--security-opt", "no-new-privileges"}
	}
	options = append(options, spec.settings...)
	for _, pair := range spec.env {
		options = append(options, "--env", pair)
	}
	for _, mount := range spec.mounts {
		options = append(options, "--mount", mount)
	}
	return slices.Concat(options, []string{cmp.Or(spec.image, s.id)}, spec.args)
}

// address is where Docker says that the running container is.
func (c *container) address() string {
	c.site.t.Helper()
	return c.inspect("{{range .NetworkSettings.Networks}}{{.IPAddress}}{{end}}")
}

func (c *container) inspect(format string) string {
	c.site.t.Helper()
	return c.site.docker("inspect", "--format", format, c.id)
}

// cutOff pulls the container's cable: its connections go silent, and do not close.
func (c *container) cutOff() {
	c.site.t.Helper()
	c.site.docker("network", "disconnect", c.site.id, c.id)
}

// heal undoes cutOff.
func (c *container) heal() {
	c.site.t.Helper()
	c.site.docker("network", "connect", "--ip", c.ip, "--alias", c.name, c.site.id, c.id)
}

// each runs one docker command on all the containers.
func (s *site) each(containers []*container, command ...string) {
	s.t.Helper()
	for _, c := range containers {
		command = append(command, c.id)
	}
	s.docker(command...)
}

// pause freezes each container. Docker gives up on one that is not scheduled in
// time, as a throttled one on a busy machine may not be, so it is asked again.
func (s *site) pause(containers []*container) {
	s.t.Helper()
	for _, c := range containers {
		s.eventually(c.name+" to pause", func() error {
			_, err := s.try("docker", "pause", c.id)
			return err
		})
	}
}

// limit holds each container to a share of one core.
func (s *site) limit(containers []*container, cores float64) {
	s.t.Helper()
	s.each(containers, "update", "--cpus", fmt.Sprint(cores))
}

// stop sends SIGTERM to all the containers at once, and wants each to end cleanly.
func (s *site) stop(containers []*container) {
	s.t.Helper()
	s.each(containers, "kill", "--signal", "TERM")
	for _, c := range containers {
		c.exits(0)
	}
}

// exits waits for the container to end, checks its code and returns its output.
func (c *container) exits(code int) string {
	c.site.t.Helper()
	c.site.eventually(c.name+" to end", func() error {
		if state := c.inspect("{{.State.Status}}"); state != "exited" {
			return fmt.Errorf("it is %s", state)
		}
		return nil
	})
	if got := c.inspect("{{.State.ExitCode}}"); got != strconv.Itoa(code) {
		c.site.t.Fatalf("%s ended with exit status %s, want %d", c.name, got, code)
	}
	return c.site.docker("logs", c.id)
}

// logged waits for pattern in the log, and returns its last group.
func (c *container) logged(pattern string) string {
	c.site.t.Helper()
	var match []string
	c.site.eventually(fmt.Sprintf("%s to log %#q", c.name, pattern), func() error {
		log, err := c.log()
		match = regexp.MustCompile(pattern).FindStringSubmatch(log)
		if err == nil && match == nil {
			return fmt.Errorf("it has logged %q", log)
		}
		return err
	})
	return match[len(match)-1]
}

// log returns both of the container's output streams.
func (c *container) log() (string, error) {
	out, err := exec.CommandContext(c.site.ctx, "docker", "logs", c.id).CombinedOutput()
	return string(out), err
}

func (c *container) showLog() {
	log, err := c.log()
	if err != nil {
		log += err.Error()
	}
	c.site.t.Logf("%s at %s, %q, logged:\n%s", c.name, c.ip, c.args, log)
}
