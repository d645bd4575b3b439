# The full image has the compiler that better-sqlite3 needs where it has no prebuilt binary.
FROM node:24-bookworm AS build
WORKDIR /app
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/migrations migrations
COPY --from=build /app/assets assets
RUN ln -s /app/dist/main.js /usr/local/bin/hourbridge && install -d -o node -g node /data
USER node
ENV HOURBRIDGE_HOST=0.0.0.0 HOURBRIDGE_DB=/data/hourbridge.db
VOLUME /data
EXPOSE 3000
ENTRYPOINT ["hourbridge"]
CMD ["serve"]
