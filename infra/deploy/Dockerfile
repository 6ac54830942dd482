# From the repository's root: docker build -f infra/deploy/Dockerfile -t airledger .
# This file has never been built.

# The full image has the compiler that better-sqlite3 needs when it finds no prebuilt binary.
FROM node:24-bookworm AS build
WORKDIR /app
COPY . .
# Installing builds too, through the "prepare" script.
RUN npm ci --include=dev && npm prune --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
ENV NODE_ENV=production AIRLEDGER_DB=/data
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
RUN ln -s /app/dist/services/cli/main.js /usr/local/bin/airledger && install -d -o node -g node /data
USER node
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["airledger"]
CMD ["serve", "--host", "0.0.0.0"]
