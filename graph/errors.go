package graph

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime/debug"
	"strings"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/goodfaith-dev/goodfaith/internal/ingest"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/models"
)

const longestMessage = 1000

// presenter gives every error one of the API's codes, and hides the text of any that was not written for the user.
type presenter struct{ log *slog.Logger }

func (p presenter) present(ctx context.Context, err error) *gqlerror.Error {
	presented := *graphql.DefaultErrorPresenter(ctx, err)
	known := p.classify(ctx, &presented, err)
	// The parser quotes its input, which can be a megabyte.
	presented.Message = fmt.Sprintf("%.*s", longestMessage, known.Message)
	presented.Extensions = map[string]any{"code": known.Code}
	if known.Field != "" {
		presented.Extensions["field"] = known.Field
	}
	return &presented
}

func (p presenter) classify(ctx context.Context, located *gqlerror.Error, err error) models.Error {
	fieldDepth := len(graphql.GetPath(ctx))
	if known, ok := errors.AsType[*models.Error](err); ok {
		return *known
	}
	switch shopError, isShops := errors.AsType[ingest.ShopError](err); {
	case errors.Is(err, context.DeadlineExceeded) && ctx.Err() != nil:
		return models.Error{Code: models.CodeLimitExceeded, Message: fmt.Sprintf("the query ran for over %s: ask for less at once", longestQuery)}
	case ctx.Err() != nil:
		return models.Error{Code: models.CodeInternal, Message: "the request was cancelled"}
	case isShops:
		return models.Error{Code: models.CodeInternal, Message: shopError.Error()}
	case strings.Contains(located.Message, "exceeded token limit"):
		return models.Error{Code: models.CodeLimitExceeded, Message: fmt.Sprintf("the query has over %d tokens: shorten it, and pass values as variables", mostTokens)}
	case len(located.Path) > fieldDepth && fieldDepth > 0: // an argument that its scalar refused
		return *invalidAt(located.Path[fieldDepth:].String(), located.Message)
	case located.Extensions["code"] != nil && len(located.Path) > 1: // a variable of the wrong type
		return *invalidAt(located.Path[1:].String(), located.Message)
	case located.Extensions["code"] != nil: // the parser's or the validator's
		return models.Error{Code: models.CodeInvalidInput, Message: located.Message}
	}
	reference := secret.RandomHex(4)
	p.log.Error("a request failed", "reference", reference, "path", located.Path.String(), "error", err)
	return models.Error{Code: models.CodeInternal, Message: "internal error; the server's log has the cause under the reference " + reference}
}

func invalidAt(field, message string) *models.Error {
	return &models.Error{Code: models.CodeInvalidInput, Field: field, Message: field + ": " + message}
}

func recovered(_ context.Context, cause any) error {
	return fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
}

func refusal(code models.ErrorCode, field, format string, args ...any) *gqlerror.Error {
	refused := gqlerror.Wrap(models.Errorf(code, field, format, args...))
	// gqlgen's WebSocket transport sends some refusals without the presenter.
	if refused.Extensions = map[string]any{"code": code}; field != "" {
		refused.Extensions["field"] = field
	}
	return refused
}
