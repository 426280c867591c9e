# In a checkout: docker build -f deploy/Dockerfile -t nasos .
FROM python:3.11-slim-bookworm AS build
RUN apt-get update && apt-get install -y --no-install-recommends binutils
COPY . /source
RUN python -m venv --without-pip /opt/nasos \
 && pip --python /opt/nasos/bin/python install --no-cache-dir --no-compile -c /source/constraints.txt "/source[opcua]" \
 && /opt/nasos/bin/python /source/deploy/trim.py

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 nasos && install -d -o nasos -m 700 /data /backups
COPY --from=build /opt/nasos /opt/nasos
ENV PATH=/opt/nasos/bin:$PATH MPLCONFIGDIR=/tmp
USER 10001
VOLUME /data
EXPOSE 8000
# It only connects, so that it serves with TLS and without.
HEALTHCHECK --start-period=60s CMD ["python", "-c", "import socket; socket.create_connection(('127.0.0.1', 8000), 5)"]
ENTRYPOINT ["nasos"]
CMD ["run", "/site/site.yaml", "--data", "/data", "--host", "0.0.0.0"]
