package console

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showLists(v *visit) error {
	answer, err := api.Lists(v.Context(), nil)
	if err != nil {
		return err
	}
	return v.show(view.Lists(answer.Lists))
}

func showList(v *visit) error {
	answer, err := api.Lists(v.Context(), v.cursor())
	if err != nil {
		return err
	}
	i := slices.IndexFunc(answer.Lists, func(list api.NamedList) bool { return list.Name == v.id() })
	if i < 0 {
		return api.Missing("list")
	}
	return v.show(view.List(answer.Lists[i]))
}

func removeFromList(v *visit) error {
	if _, err := api.RemoveFromList(v.Context(), v.id(), []string{v.text("entry")}); err != nil {
		return err
	}
	return v.done("Removed %s.", v.text("entry"))
}

func deleteList(v *visit) error {
	if _, err := api.DeleteList(v.Context(), v.id()); err != nil {
		return err
	}
	return v.doneAt("/lists", "Deleted the list %s.", v.id())
}
