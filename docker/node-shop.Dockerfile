# The Node example shop, for compose.yaml. The context is examples/node-shop.
FROM docker.io/library/node:22-slim
WORKDIR /shop
COPY package.json package-lock.json ./
RUN ["npm", "ci", "--omit=dev"]
COPY src src
RUN ["chown", "node", "/shop"]
USER node
CMD ["node", "src/server.js"]
