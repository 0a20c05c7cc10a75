# Goodfaith beside an existing shop, with its state in MariaDB and its mail caught by Mailpit.
# Put GOODFAITH_SHOP_DSN and GOODFAITH_STATE_PASSWORD in a file named .env. See docs/operations.md.
services:
  goodfaith:
    build: .
    restart: unless-stopped
    ports:
      - "127.0.0.1:8080:8080"
    environment:
      GOODFAITH_SHOP_DSN: ${GOODFAITH_SHOP_DSN:?set it in .env to user:password@tcp(host:3306)/database}
      GOODFAITH_STATE_DSN: goodfaith:${GOODFAITH_STATE_PASSWORD:?set it in .env}@tcp(mariadb:3306)/goodfaith
      GOODFAITH_TABLE_PREFIX: ${GOODFAITH_TABLE_PREFIX:-}
      GOODFAITH_ADMIN_KEY: ${GOODFAITH_ADMIN_KEY:-}
      GOODFAITH_CORS_ORIGINS: ${GOODFAITH_CORS_ORIGINS:-}
      GOODFAITH_SHOP_URL: ${GOODFAITH_SHOP_URL:-}
      GOODFAITH_SHOP_KEY: ${GOODFAITH_SHOP_KEY:-}
      GOODFAITH_SHOP_SECRET: ${GOODFAITH_SHOP_SECRET:-}
      GOODFAITH_PUBLIC_URL: ${GOODFAITH_PUBLIC_URL:-http://127.0.0.1:8080}
      GOODFAITH_STRIPE_WEBHOOK_SECRET: ${GOODFAITH_STRIPE_WEBHOOK_SECRET:-}
      GOODFAITH_WEBHOOK_ALLOW_CIDRS: ${GOODFAITH_WEBHOOK_ALLOW_CIDRS:-}
      GOODFAITH_SMTP_URL: ${GOODFAITH_SMTP_URL:-smtp://mail:1025}
      GOODFAITH_MAIL_FROM: ${GOODFAITH_MAIL_FROM:-goodfaith@example.com}
    extra_hosts:
      - host.docker.internal:host-gateway
    volumes:
      - secret-key:/data
    depends_on:
      mariadb:
        condition: service_healthy

  mariadb:
    image: mariadb:10.11
    restart: unless-stopped
    environment:
      MARIADB_RANDOM_ROOT_PASSWORD: "yes"
      MARIADB_DATABASE: goodfaith
      MARIADB_USER: goodfaith
      MARIADB_PASSWORD: ${GOODFAITH_STATE_PASSWORD:?set it in .env}
    volumes:
      - state:/var/lib/mysql
    healthcheck:
      test: [CMD, healthcheck.sh, --connect, --innodb_initialized]
      interval: 5s
      retries: 24

  mail:
    image: axllent/mailpit
    restart: unless-stopped
    ports:
      - "127.0.0.1:8025:8025"

volumes:
  secret-key:
  state:
