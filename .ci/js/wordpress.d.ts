// The parts of WordPress and WooCommerce that the plugin's scripts use. A page may lack any of them.

export {};

declare global {
  type ApiFetchOptions = { path?: string; method?: string; headers?: Record<string, string> };
  type ApiFetchMiddleware = (
    options: ApiFetchOptions,
    next: (options: ApiFetchOptions) => Promise<unknown>,
  ) => Promise<unknown>;

  interface Window {
    goodfaithChallenge?: { algorithm: string; challenge: string; maxNumber: number; salt: string; signature: string };
    turnstile: {
      render(box: Element, options?: { callback?: (token: string) => void }): void;
      reset(box: Element): void;
      remove(): void;
    };
    jQuery?: JQueryStatic;
    wp?: {
      apiFetch?: { use(middleware: ApiFetchMiddleware): void };
      data?: { dispatch(store: string): { receiveCartContents(cart: unknown): void } | null };
      element?: { createElement(tag: string, properties: object | null, ...children: unknown[]): unknown };
    };
    wc?: { wcBlocksRegistry: { registerPaymentMethod(method: object): void } };
  }
}
