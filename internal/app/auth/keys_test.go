package auth_test

import (
	"strings"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/state/store/storetest"
	"github.com/goodfaith-dev/goodfaith/models"
)

func newKeys(t *testing.T) (*auth.Keys, *store.Store, *clock.Manual) {
	t.Helper()
	state, now := storetest.Open(t), clock.NewManual(kit.SampleTime)
	return auth.New(state, secret.Generate(), now), state, now
}

func TestAGivenAdminKeyHasTwentyFourPrintableCharacters(t *testing.T) {
	short := strings.Repeat("a", 23)
	for token, valid := range map[string]bool{
		"": true, short: false, short + "!": true, short + "~": true, short + " ": false, short + "\x7f": false,
	} {
		if err := auth.CheckAdminKey(token); (err == nil) != valid {
			t.Errorf("%q gives %v", token, err)
		}
	}
}

func TestAnAdminKeyIsMadeOnlyWhileThereIsNone(t *testing.T) {
	t.Parallel()
	keys, _, _ := newKeys(t)
	ensure := func(configured string) string { return kit.Checked(keys.EnsureAdmin(t.Context(), configured))(t) }
	revoke := func(token string) {
		id := kit.Checked(keys.Authenticate(t.Context(), token))(t).ID
		kit.Checked(keys.Revoke(t.Context(), id, models.Actor{Name: "the command line"}))(t)
	}
	first := ensure("")
	kit.Equal(t, ensure(""), "")
	revoke(first)
	kit.Contains(t, ensure(""), "gf_")

	ensure(kit.AdminKey)
	revoke(kit.AdminKey)
	ensure(kit.AdminKey)
	_, err := keys.Authenticate(t.Context(), kit.AdminKey)
	kit.Equal(t, kit.Outcome(err), "UNAUTHENTICATED")
}

func TestTheLimitsOnNamesAndPaths(t *testing.T) {
	t.Parallel()
	keys, state, _ := newKeys(t)
	kit.Limit(t, "a key's name", 100, models.CodeInvalidInput, func(size int) error {
		_, _, err := keys.Create(t.Context(), strings.Repeat("é", size), models.RoleViewer, models.Actor{})
		return err
	})

	token, hash := keys.NewStaffKey()
	paired := &store.Pairing{StaffKeyHash: hash}
	kit.Must(t, state.Update(t.Context(), func(tx store.Tx) error { return tx.PutPairing(paired) }))
	person := auth.Credentials{Token: token, Person: "id=7&role=VIEWER&login=" + strings.Repeat("a", 61)}
	kit.Equal(t, kit.Checked(keys.Identify(t.Context(), person))(t).Name, strings.Repeat("a", 60))
	kit.Limit(t, "a link's path", 2000, models.CodeInvalidInput, func(size int) error {
		_, err := keys.NewLink(t.Context(), person, strings.Repeat("/", size))
		return err
	})
}

func TestASessionLastsTwelveHours(t *testing.T) {
	t.Parallel()
	keys, _, now := newKeys(t)
	key := kit.Checked(keys.EnsureAdmin(t.Context(), ""))(t)
	session := auth.Credentials{Token: kit.Checked(keys.SignIn(t.Context(), key))(t)}
	admitted := kit.Checked(keys.Admit(t.Context(), session))(t)
	now.Advance(12*time.Hour - time.Second)
	kit.Must(t, keys.Recheck(admitted))
	now.Advance(time.Second)
	kit.Equal(t, kit.Outcome(keys.Recheck(admitted)), "UNAUTHENTICATED")
}
