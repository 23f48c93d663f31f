//go:build e2e

package e2e

import (
	"archive/tar"
	"bytes"
	"cmp"
	"fmt"
	"os/exec"
	"path"
	"slices"
)

// A file is one of a projected volume's.
type file struct {
	path    string
	mode    int64
	content []byte
}

// volumes is a pod's mounts, as Docker's options.
func (r *release) volumes(workload object, podName string) (options []string) {
	r.t.Helper()
	template := workload.Spec.Template.Spec
	group := template.Security.FSGroup
	for _, mount := range template.Containers[0].Mounts {
		var source podVolume
		if i := slices.IndexFunc(template.Volumes, func(v podVolume) bool { return v.Name == mount.Name }); i >= 0 {
			source = template.Volumes[i]
		}
		var claim string
		if source.Claim != nil {
			claim = source.Claim.Name
		} else if slices.ContainsFunc(workload.Spec.Claims, func(c struct{ Metadata metadata }) bool { return c.Metadata.Name == mount.Name }) {
			claim = mount.Name + "-" + podName
		}
		switch {
		case claim != "":
			r.fill(claim, group, nil)
			options = append(options, "--mount", fmt.Sprintf("%s,volume-nocopy,readonly=%t", r.volume(claim, mount.Path), mount.ReadOnly))
		case source.Projected != nil:
			name := mount.Name + "-" + workload.Metadata.Name
			r.fill(name, group, r.project(*source.Projected))
			options = append(options, "--mount", r.volume(name, mount.Path)+",volume-nocopy,readonly")
		case source.ConfigMap != nil:
			contents := map[string][]byte{}
			for key, text := range r.find("ConfigMap", source.ConfigMap.Name).Data {
				contents[key] = []byte(text)
			}
			options = append(options, "--mount", r.files(mount.Path, contents))
		case source.EmptyDir != nil:
			options = append(options, "--tmpfs", mount.Path+":exec,mode=777")
		default:
			r.t.Fatalf("the mount %s is of no claim, projected volume, ConfigMap or emptyDir", mount.Name)
		}
	}
	return options
}

// project lists each Secret's chosen items, or all its keys if none is chosen.
func (r *release) project(volume projection) (files []file) {
	r.t.Helper()
	for _, source := range volume.Sources {
		items := source.Secret.Items
		if items == nil {
			for key := range r.find("Secret", source.Secret.Name).Data {
				items = append(items, secretItem{Key: key, Path: key})
			}
		}
		for _, item := range items {
			files = append(files, file{item.Path, cmp.Or(item.Mode, volume.DefaultMode, 0o644), r.secret(source.Secret.Name, item.Key)})
		}
	}
	return files
}

// fill makes a volume on first use. As on a node, it belongs to root and the pod's
// fsGroup, whatever the image has at that path. Docker unpacks an archive into
// it through a container that never starts, so the test need not be root.
func (r *release) fill(name string, group int, files []file) {
	r.t.Helper()
	if r.filled[name] {
		return
	}
	r.filled[name] = true
	const folder = "volume"
	var archive bytes.Buffer
	w := tar.NewWriter(&archive)
	must(r.t, w.WriteHeader(&tar.Header{Typeflag: tar.TypeDir, Name: folder + "/", Mode: 0o2775, Gid: group}))
	for _, f := range files {
		must(r.t, w.WriteHeader(&tar.Header{Name: path.Join(folder, f.path), Mode: f.mode, Gid: group, Size: int64(len(f.content))}))
		_, err := w.Write(f.content)
		must(r.t, err)
	}
	must(r.t, w.Close())

	holder := r.docker("create", "--label", r.id, "--pull", "never", "--network", "none", "--mount", r.volume(name, "/"+folder), r.id)
	unpack := exec.CommandContext(r.ctx, "docker", "cp", "-", holder+":/")
	unpack.Stdin = &archive
	if out, err := unpack.CombinedOutput(); err != nil {
		r.t.Fatalf("filling the volume %s: %v\n%s", name, err, out)
	}
}
