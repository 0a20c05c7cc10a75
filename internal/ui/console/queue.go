package console

import (
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showQueuedActions(v *visit) error {
	answer, err := api.QueuedActions(v.Context(), v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.QueuedActions(answer.QueuedActions))
}

func dropQueuedAction(v *visit) error {
	answer, err := api.DropQueuedActions(v.Context(), []string{v.id()})
	if err != nil {
		return err
	}
	if answer.DropQueuedActions == 0 {
		return v.done("It was not dropped, because it has ended or is under way.")
	}
	return v.done("Dropped.")
}

func dropAllQueuedActions(v *visit) error {
	answer, err := api.DropAllQueuedActions(v.Context())
	if err != nil {
		return err
	}
	return v.done("Dropped %d.", answer.DropAllQueuedActions)
}
