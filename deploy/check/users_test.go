package check

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/runtime"
)

func TestUsersKeepTheirTokensWhileTheyAreListed(t *testing.T) {
	var objects []runtime.Object
	list := func(users string) map[string][]byte {
		objects = upgrade(t, all[*corev1.Secret](objects), "--set-json=security.users=["+users+"]")
		return secretData(objects)
	}
	hers := list(`"alice"`)["user-alice.token"]
	both := list(`"bob", "alice"`)
	his := both["user-bob.token"]
	if len(hers) < 32 || len(his) < 32 || bytes.Equal(hers, his) || !strings.HasSuffix(string(both["users"]), fmt.Sprintf("\nbob %s\nalice %s\n", his, hers)) {
		t.Errorf("alice had %s, and the file is %s", hers, both["users"])
	}
	if left := list(`"bob"`); !bytes.Equal(left["user-bob.token"], his) || left["user-alice.token"] != nil || bytes.Contains(left["users"], hers) {
		t.Errorf("without alice the file is %s", left["users"])
	}
	if none := list(""); none["users"] == nil || none["user-bob.token"] != nil {
		t.Error("the last user to be removed kept a token")
	}
}

func TestCoordinatorsMountTheUsersFile(t *testing.T) {
	for value, secret := range map[string]string{"security.users={alice}": "lab-croupier-users", "security.existingUsersSecret=staff": "staff"} {
		pod := one[*appsv1.StatefulSet](t, render(t, "lab", "--set", value)).Spec.Template.Spec
		mounted := slices.ContainsFunc(pod.Volumes[0].Projected.Sources, func(source corev1.VolumeProjection) bool {
			return source.Secret.Name == secret && slices.Equal(source.Secret.Items, []corev1.KeyToPath{{Key: "users", Path: "users"}})
		})
		if !mounted || !slices.Contains(pod.Containers[0].Args, "--users-file=/secrets/users") {
			t.Errorf("%s: the arguments are %q, and the volume %v", value, pod.Containers[0].Args, pod.Volumes[0])
		}
	}
}

func TestBadUsersAreRefused(t *testing.T) {
	for values, want := range map[string]string{
		"security.users={a b}": "users", "security.users={alice,Alice}": "twice",
		"security.users={alice},security.enabled=false": "need tokens", "security.users={alice},security.existingUsersSecret=staff": "not both",
	} {
		if _, err := helm("template", "lab", chart, "--set", values); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", values, err)
		}
	}
}
